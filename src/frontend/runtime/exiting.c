#include <stdlib.h>
#include <weald/model.h>

static struct handler {
  void (*run)();
  void *argument;
  struct handler *next;
} *quick_handlers, *handlers_with_arguments;

static int push(struct handler **stack, void (*run)(), void *argument) {
  struct handler *handler = __weald_create(sizeof *handler);
  *handler = (struct handler){run, argument, *stack};
  return *stack = handler, 0;
}

static struct handler pop(struct handler **stack) {
  struct handler top = **stack;
  return *stack = top.next, top;
}

int __own_at_quick_exit(void (*run)(void)) { return push(&quick_handlers, run, NULL); }

void __own_quick_exit(int status) {
  while (quick_handlers) pop(&quick_handlers).run();
  _Exit(status);
}

static void run_with_argument(void) {
  struct handler handler = pop(&handlers_with_arguments);
  handler.run(__weald_unknown_int(-__INT_MAX__ - 1, __INT_MAX__), handler.argument);
}

int __own_on_exit(void (*run)(int, void *), void *argument) {
  return push(&handlers_with_arguments, run, argument), atexit(run_with_argument);
}
