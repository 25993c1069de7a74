/* What the world outside the program decides. Each choice is an input of the run.

   A harness compiles the files that include this, with intrinsics that repeat the choices. So such a file uses
   nothing of other files but the public functions, and the names of its statics are its own. */
#pragma once
#include <errno.h>
#include <weald/model.h>

#define LONGEST_PATH 4095

/* For a function of large files whose types differ from those of its plain form in ILP32. */
#define IN_LP64(call) (sizeof(long) < 8 ? __weald_unsupported("this function of large files in ILP32") : (void)0, call)

long __weald_any(long least, long most);
int __weald_any_int(int least, int most);
/* The same, for a value that the calling function returns as it is. A witness can state it. */
long __weald_result(long least, long most);
int __weald_result_int(int least, int most);

/* Whether the call fails, which sets `errno`. Proofs cover every code, and replay takes one of these. */
int __weald_fails(int code, ...);

/* Each stores from `least` to `most` bytes and gives their count. Text has no zero, a string is text with a
   terminator after it, and a name is a string with no slash. */
size_t __weald_receive(void *, size_t least, size_t most), __weald_receive_text(char *, size_t least, size_t most);
size_t __weald_receive_string(char *, size_t least, size_t most), __weald_receive_name(char *, size_t least, size_t most);
/* A string that the library owns. Its characters are chosen when they are read. */
char *__weald_any_string(size_t least, size_t most);

/* Proofs take any descriptor that is not negative for open, and what it reads for arbitrary. Replay keeps a ledger. */
enum { READS = 1, WRITES = 2, IS_SOCKET = 4, HAS_KNOWN_CONTENT = 8 };
int __weald_open_descriptor(int least, int traits);
/* With `is_exact`, the copy is `least` itself. */
int __weald_copy_descriptor(int, int least, int is_exact);
void __weald_close_descriptor(int), __weald_move_descriptor(int);
/* Whether it is closed or lacks this access, which sets `errno`. Otherwise the access is noted. */
int __weald_is_bad(int, int access);
/* The same for the folder of a function like `openat`, which matters only to a relative path. */
#define IS_BAD_FOLDER(folder, path) ((folder) != AT_FDCWD && (__weald_string(path), *(path) != '/') && __weald_is_bad(folder, 0))
/* Gives the answer to whether it is no terminal. Replay gives up unless that is the same each time. */
int __weald_keep_answer(int descriptor, int answer);
