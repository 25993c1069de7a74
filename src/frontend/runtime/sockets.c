/* Sockets and the names of hosts. The other side may send anything. */
#include <stdlib.h>
#include <string.h>
#include <weald/world.h>

#define LONGEST_ADDRESS 128

enum { PEEKS = 2, TELLS_WHOLE_LENGTH = 0x20 };

static int fails_on_socket(int socket, int access) {
  return __weald_is_bad(socket, access) || __weald_fails(ECONNRESET, EINTR, EAGAIN, EPIPE, EADDRINUSE, ECONNREFUSED, ENOTCONN) ? -1 : 0;
}

/* The length becomes that of the whole address, which may be more than was stored. Replay's is one of IPv4. */
static void receive_address(void *address, unsigned *length) {
  if (!address) return;
  unsigned whole = __weald_latitude_int(16, 0, LONGEST_ADDRESS);
  __weald_forget(address, whole < *length ? whole : *length);
  *length = whole;
}

int __own_socket(int family, int type, int protocol) {
  return __weald_fails(EMFILE, EACCES, EAFNOSUPPORT) ? -1 : __weald_open_descriptor(0, READS | WRITES | IS_SOCKET);
}

int __own_socketpair(int family, int type, int protocol, int *ends) {
  if (__weald_fails(EMFILE, EAFNOSUPPORT)) return -1;
  for (int index = 0; index < 2; index++) ends[index] = __weald_open_descriptor(0, READS | WRITES | HAS_KNOWN_CONTENT);
  return 0;
}

int __own_bind(int socket, const void *address, unsigned length) { return __weald_readable(address, length), fails_on_socket(socket, 0); }
int __own_connect(int socket, const void *address, unsigned length) { return __own_bind(socket, address, length); }
int __own_listen(int socket, int backlog) { return fails_on_socket(socket, 0); }
int __own_shutdown(int socket, int how) { return fails_on_socket(socket, 0); }
int __own_setsockopt(int socket, int level, int name, const void *value, unsigned length) { return __own_bind(socket, value, length); }

int __own_getsockopt(int socket, int level, int name, void *value, unsigned *length) {
  if (fails_on_socket(socket, 0)) return -1;
  __weald_forget(value, *length);
  *length = __weald_latitude(*length, 0, *length);
  return 0;
}

int __own_getsockname(int socket, void *address, unsigned *length) {
  return fails_on_socket(socket, 0) ?: (receive_address(address, length), 0);
}

int __own_getpeername(int socket, void *address, unsigned *length) { return __own_getsockname(socket, address, length); }

int __own_accept(int socket, void *address, unsigned *length) {
  return __own_getsockname(socket, address, length) ?: __weald_open_descriptor(0, READS | WRITES | IS_SOCKET);
}

int __own_accept4(int socket, void *address, unsigned *length, int flags) { return __own_accept(socket, address, length); }

ssize_t __own_send(int socket, const void *data, size_t size, int flags) {
  __weald_readable(data, size);
  return fails_on_socket(socket, WRITES) ? -1 : size ? size - __weald_any(0, size - 1) : 0;
}

ssize_t __own_sendto(int socket, const void *data, size_t size, int flags, const void *address, unsigned length) {
  if (address) __weald_readable(address, length);
  return __own_send(socket, data, size, flags);
}

ssize_t __own_recvfrom(int socket, void *buffer, size_t size, int flags, void *address, unsigned *length) {
  if (fails_on_socket(socket, READS)) return -1;
  size_t received = __weald_receive(buffer, 0, size);
  receive_address(address, length);
  if (flags & PEEKS) __weald_move_descriptor(socket);
  return flags & TELLS_WHOLE_LENGTH && received == size ? __weald_any(size, __INT_MAX__) : received;
}

ssize_t __own_recv(int socket, void *buffer, size_t size, int flags) { return __own_recvfrom(socket, buffer, size, flags, NULL, NULL); }

struct __weald_part { void *base; size_t length; };
struct __weald_message { void *address; unsigned length; struct __weald_part *parts; size_t count; void *control; size_t control_size; int flags; };

ssize_t __own_sendmsg(int socket, const struct __weald_message *message, int flags) {
  size_t total = 0;
  if (message->address) __weald_readable(message->address, message->length);
  __weald_readable(message->control, message->control_size);
  for (size_t index = 0; index < message->count; total += message->parts[index++].length)
    __weald_readable(message->parts[index].base, message->parts[index].length);
  return fails_on_socket(socket, WRITES) ? -1 : total ? total - __weald_any(0, total - 1) : 0;
}

ssize_t __own_recvmsg(int socket, struct __weald_message *message, int flags) {
  if (flags & TELLS_WHOLE_LENGTH) __weald_unsupported("MSG_TRUNC for `recvmsg`");
  if (fails_on_socket(socket, READS)) return -1;
  size_t total = 0;
  for (size_t index = 0; index < message->count; index++) {
    size_t length = __weald_receive(message->parts[index].base, 0, message->parts[index].length);
    total += length;
    if (length < message->parts[index].length) break;
  }
  receive_address(message->address, &message->length);
  message->control_size = __weald_latitude(0, 0, message->control_size);
  __weald_forget(message->control, message->control_size);
  message->flags = __weald_latitude_int(0, 0, __INT_MAX__);
  if (flags & PEEKS) __weald_move_descriptor(socket);
  return total;
}

struct __weald_host {
  int flags, family, type, protocol;
  unsigned length;
  unsigned short *address;
  char *name;
  struct __weald_host *next;
};

enum { INTERNET = 2, INTERNET_6 = 10, NO_SUCH_NAME = -2, NO_MEMORY = -10, LAST_LOOKUP_ERROR = -12 };

void __own_freeaddrinfo(struct __weald_host *host) {
  for (struct __weald_host *next; host; host = next) next = host->next, free(host->name), free(host);
}

/* As in glibc, an entry and its address are one block. */
int __own_getaddrinfo(const char *name, const char *service, const struct __weald_host *hints, struct __weald_host **result) {
  enum { WANTS_NAME = 2 };
  struct __weald_host wanted = hints ? *hints : (struct __weald_host){0}, *hosts = NULL;
  if (name) __weald_string(name);
  if (service) __weald_string(service);
  if ((!name && !service) || __weald_any_int(0, 1)) return __weald_latitude_int(NO_SUCH_NAME, LAST_LOOKUP_ERROR, -1);
  do {
    int family = wanted.family ?: __weald_any_int(0, 1) ? INTERNET_6 : INTERNET, length = family == INTERNET ? 16 : 28;
    struct __weald_host *host = malloc(sizeof *host + length);
    if (!host) return __own_freeaddrinfo(hosts), NO_MEMORY;
    int type = wanted.type ?: __weald_any_int(1, 3), protocol = wanted.protocol ?: __weald_unknown_int(0, 255);
    *host = (struct __weald_host){wanted.flags, family, type, protocol, length, (void *)(host + 1), NULL, hosts};
    __weald_forget(host->address, length);
    *host->address = family;
    hosts = host;
  } while (__weald_any_int(0, 1));
  if (wanted.flags & WANTS_NAME && !(hosts->name = strdup(__weald_any_string(1, 1024)))) return __own_freeaddrinfo(hosts), NO_MEMORY;
  return *result = hosts, 0;
}

int __own_getnameinfo(const void *address, unsigned length, char *name, unsigned name_size, char *service, unsigned service_size, int flags) {
  __weald_readable(address, length);
  if (name_size == 1 || service_size == 1 || __weald_any_int(0, 1)) return __weald_latitude_int(NO_SUCH_NAME, LAST_LOOKUP_ERROR, -1);
  if (name && name_size) __weald_receive_string(name, 1, name_size - 1);
  if (service && service_size) __weald_receive_string(service, 1, service_size - 1);
  return 0;
}

const char *__own_gai_strerror(int code) {
  return __weald_string_like(code == NO_SUCH_NAME ? "Name or service not known" : NULL, 1, 64);
}

static int lookup_error;

int *__own___h_errno_location(void) { return &lookup_error; }
const char *__own_hstrerror(int code) { return __weald_string_like(code == 1 ? "Unknown host" : NULL, 1, 64); }
void __own_herror(const char *prefix) { if (prefix) __weald_string(prefix); }

struct __weald_host_entry { char *name, **aliases; int family, length; char **addresses; };

/* The next call spoils what this one gives. No run can follow the aliases. */
struct __weald_host_entry *__own_gethostbyname(const char *name) {
  enum { MOST_ADDRESSES = 65535, ADDRESS_SIZE = 4 };
  static struct __weald_host_entry entry;
  static char *last_name, **last_addresses;
  __weald_string(name);
  if (*name >= '0' && *name <= '9') __weald_unconfirmed("a host that may be given by its number");
  int is_missing = !*name || __weald_any_int(0, 1);
  if (last_addresses) {
    for (char **address = last_addresses; *address; address++) __weald_spoil(*address);
    __weald_spoil(last_addresses), __weald_spoil(last_name), __weald_forget(&entry, sizeof entry);
  }
  __weald_disturb_errno();
  if (is_missing) return last_addresses = NULL, lookup_error = __weald_latitude_int(1, -1, 4), NULL;
  size_t count = __weald_latitude(1, 1, MOST_ADDRESSES);
  char **addresses = __weald_create((count + 1) * sizeof *addresses);
  for (size_t index = 0; index < count; index++) {
    char *address = __weald_create(ADDRESS_SIZE);
    __weald_receive(address, ADDRESS_SIZE, ADDRESS_SIZE);
    addresses[index] = address;
  }
  entry = (struct __weald_host_entry){__weald_any_string(1, 1024), __weald_foreign(), INTERNET, ADDRESS_SIZE, addresses};
  return last_name = entry.name, last_addresses = addresses, &entry;
}
