/* A variable is chosen when it is first asked for, and then stays as it is. */
#include <string.h>
#include <weald/world.h>

#define LONGEST_VARIABLE (128 * 1024 - 3)

static struct variable {
  const char *name;
  /* Null if it is not set. */
  char *value;
  /* What `putenv` was given, which every search reads. */
  const char *assignment;
  struct variable *next;
} *__weald_variables;

static int is_environment_cleared;

/* glibc never frees these either. */
static char *lasting_copy(const char *text, size_t length) { return memcpy(__weald_create(length + 1), text, length); }

static struct variable *find_variable(const char *name, int needs_value) {
  struct variable *variable = __weald_variables;
  for (; variable; variable = variable->next) {
    if (variable->assignment && needs_value) __weald_readable(variable->assignment, 1);
    if (variable->name == name || !strcmp(variable->name, name)) return variable;
  }
  variable = __weald_create(sizeof *variable);
  variable->name = __weald_is_literal(name) ? name : lasting_copy(name, strlen(name));
  if (needs_value && *name && !is_environment_cleared && __weald_any_int(0, 1)) {
    __weald_assume(SHORT_VARIABLES);
    variable->value = __weald_any_string(0, LONGEST_VARIABLE);
  }
  variable->next = __weald_variables;
  return __weald_variables = variable;
}

static int assign(struct variable *variable, char *value, const char *assignment) {
  if (variable->value) __weald_assume(LASTING_VALUES);
  return variable->value = value, variable->assignment = assignment, 0;
}

static int is_bad_name(const char *name) { return !name || !*name || strchr(name, '=') ? FAIL(EINVAL, 1) : 0; }

char *__own_getenv(const char *name) { return __weald_string(name), find_variable(name, 1)->value; }
char *__own_secure_getenv(const char *name) { return __own_getenv(name); }

int __own_setenv(const char *name, const char *value, int replaces) {
  if (is_bad_name(name)) return -1;
  size_t length = strlen(value);
  struct variable *variable = find_variable(name, !replaces);
  return replaces || !variable->value ? assign(variable, lasting_copy(value, length), NULL) : 0;
}

int __own_unsetenv(const char *name) { return is_bad_name(name) ? -1 : assign(find_variable(name, 0), NULL, NULL); }

/* The string itself becomes a part of the environment. */
int __own_putenv(char *assignment) {
  char *equals = strchr(assignment, '=');
  if (!equals) return __own_unsetenv(assignment);
  return assign(find_variable(lasting_copy(assignment, equals - assignment), 0), equals + 1, assignment);
}

int __own_clearenv(void) { return __weald_variables = NULL, is_environment_cleared = 1, 0; }
