/* `getopt` and its kin, as in glibc without POSIXLY_CORRECT. */
#include <getopt.h>
#include <string.h>
#include <weald/model.h>

char *SHARED(optarg);
int SHARED(optind) = 1;
int SHARED(opterr) = 1;
int SHARED(optopt) = '?';

struct request {
  int count;
  char **words;
  /* Without the `+` or `-` that it may start with. */
  const char *letters;
  char order;
  const struct option *names;
  int *index, allows_one_dash;
};

/* The rest of a group of letters, and the operands that have been passed over. */
static char *next_letter;
static int first_operand = 1, operands_end = 1;

static int lacks_value(const struct request *request) { return *request->letters == ':' ? ':' : '?'; }

static int accept_name(const struct request *request, const struct option *option) {
  if (request->index) *request->index = option - request->names;
  return option->flag ? (*option->flag = option->val, 0) : option->val;
}

/* Moves the operands that have been passed over behind the options that followed them. */
static void move_operands(char **words) {
  for (; operands_end < optind; first_operand++, operands_end++) {
    char *option = words[operands_end];
    for (int at = operands_end; at > first_operand; at--) words[at] = words[at - 1];
    if (operands_end > first_operand) words[first_operand] = option;
  }
}

/* Gives -1 if the word is to be read as letters after all. */
static int take_name(const struct request *request, char *name) {
  size_t length = strcspn(name, "=");
  const struct option *found = NULL;
  int is_ambiguous = 0;
  for (const struct option *option = request->names; option->name; option++) {
    if (strncmp(option->name, name, length)) continue;
    if (!option->name[length]) {
      found = option, is_ambiguous = 0;
      break;
    }
    if (!found) found = option;
    else if (request->allows_one_dash || found->has_arg != option->has_arg || found->flag != option->flag || found->val != option->val)
      is_ambiguous = 1;
  }
  if (!found && request->words[optind][1] != '-' && strchr(request->letters, *name)) return -1;
  optind++;
  if (!found || is_ambiguous) return optopt = 0, '?';
  if (name[length]) {
    if (!found->has_arg) return optopt = found->val, '?';
    optarg = name + length + 1;
  } else if (found->has_arg == required_argument) {
    if (optind >= request->count) return optopt = found->val, lacks_value(request);
    optarg = request->words[optind++];
  }
  return accept_name(request, found);
}

static int take_letter(const struct request *request) {
  char letter = *next_letter++, *rest = next_letter;
  const char *listed = strchr(request->letters, letter);
  if (!*rest) next_letter = NULL, optind++;
  if (!listed || letter == ':' || letter == ';') return optopt = letter, '?';
  if (letter == 'W' && listed[1] == ';') __weald_unsupported("`W;` among the options of `getopt`");
  if (listed[1] != ':') return *listed;
  next_letter = NULL;
  if (*rest) optarg = rest, optind++;
  else if (listed[2] == ':') return *listed;
  else if (optind >= request->count) return optopt = letter, lacks_value(request);
  else optarg = request->words[optind++];
  return *listed;
}

static int is_operand(const char *word) { return word[0] != '-' || !word[1]; }

static int take_option(const struct request *request) {
  char **words = request->words;
  if (next_letter) return take_letter(request);
  if (operands_end > optind) operands_end = optind;
  if (first_operand > optind) first_operand = optind;
  if (!request->order) {
    move_operands(words);
    while (optind < request->count && is_operand(words[optind])) optind++;
    operands_end = optind;
  }
  if (optind != request->count && !strcmp(words[optind], "--")) {
    optind++;
    move_operands(words);
    optind = operands_end = request->count;
  }
  if (optind == request->count) {
    if (first_operand != operands_end) optind = first_operand;
    return -1;
  }
  char *word = words[optind];
  if (is_operand(word)) return request->order == '+' ? -1 : (optarg = word, optind++, 1);
  if (request->names && word[1] == '-') return take_name(request, word + 2);
  if (request->names && request->allows_one_dash && (word[2] || !strchr(request->letters, word[1]))) {
    int result = take_name(request, word + 1);
    if (result != -1) return result;
  }
  next_letter = word + 1;
  return take_letter(request);
}

static int either(void) { return __weald_unknown_int(0, 1); }

/* A value is the end of the current word, or the whole of the next. */
static void take_any_value(const struct request *request) {
  if (optind + 1 < request->count && either()) optind++;
  char *word = request->words[optind++];
  optarg = word + __weald_unknown(0, strlen(word));
}

static void take_any(const struct request *request, int has_value) {
  if (has_value == required_argument || (has_value && either())) take_any_value(request);
  else if (either()) optind++;
}

/* Covers all that `take_option` can do while no operand is moved, with no loop and no state but `optind`. */
static int take_any_option(const struct request *request) {
  if (!request->order) __weald_assume(OPERANDS_LAST);
  if (optind > request->count) __weald_unsupported("`optind` beyond the arguments");
  if (optind == request->count) return -1;
  __weald_string(request->words[optind]);
  if (either()) return either() ? -1 : (optind++, -1);
  if (request->order == '-' && either()) return optarg = request->words[optind++], 1;
  size_t letters = strlen(request->letters), names = request->names ? __weald_count(request->names, sizeof *request->names) : 0;
  size_t choice = __weald_each(letters + names);
  if (choice < letters && request->letters[choice] != ':') {
    const char *listed = request->letters + choice;
    return take_any(request, listed[1] != ':' ? 0 : listed[2] != ':' ? 1 : 2), *listed;
  } else if (choice >= letters && choice < letters + names) {
    const struct option *option = request->names + (choice - letters);
    return __weald_string(option->name), take_any(request, option->has_arg), accept_name(request, option);
  }
  take_any(request, no_argument);
  optopt = __weald_unknown_int(-__INT_MAX__ - 1, __INT_MAX__);
  return either() ? '?' : lacks_value(request);
}

static int next_option(int count, char *const *words, const char *letters, const struct option *names, int *index, int one_dash) {
  char order = *letters == '+' || *letters == '-' ? *letters++ : 0;
  struct request request = {count, (char **)words, letters, order, names, index, one_dash};
  if (count < 1) return -1;
  optarg = NULL;
  if (!optind) optind = first_operand = operands_end = 1, next_letter = NULL;
  return __weald_approximates() ? take_any_option(&request) : take_option(&request);
}

int __own_getopt(int count, char *const *words, const char *letters) { return next_option(count, words, letters, NULL, NULL, 0); }

int __own_getopt_long(int count, char *const *words, const char *letters, const struct option *names, int *index) {
  return next_option(count, words, letters, names, index, 0);
}

int __own_getopt_long_only(int count, char *const *words, const char *letters, const struct option *names, int *index) {
  return next_option(count, words, letters, names, index, 1);
}

int __own_getsubopt(char **rest, char *const *names, char **value) {
  char *start = *rest, *end = start + strcspn(start, ","), *equals = start + strcspn(start, ",=");
  int index = 0;
  if (!*start) return -1;
  while (names[index] && (strncmp(names[index], start, equals - start) || names[index][equals - start])) index++;
  *value = !names[index] ? start : equals < end ? equals + 1 : NULL;
  if (*end) *end++ = 0;
  *rest = end;
  return names[index] ? index : -1;
}
