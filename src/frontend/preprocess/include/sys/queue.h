#ifndef _SYS_QUEUE_H
#define _SYS_QUEUE_H 1
/* Programs use the members' names too, so these are the customary ones. */

#define SLIST_HEAD(name, type) struct name { struct type *slh_first; }
#define SLIST_HEAD_INITIALIZER(head) {0}
#define SLIST_ENTRY(type) struct { struct type *sle_next; }
#define SLIST_FIRST(head) ((head)->slh_first)
#define SLIST_NEXT(item, link) ((item)->link.sle_next)
#define SLIST_EMPTY(head) (!SLIST_FIRST(head))
#define SLIST_INIT(head) ((void)(SLIST_FIRST(head) = 0))
#define SLIST_FOREACH(item, head, link) for (item = SLIST_FIRST(head); item; item = SLIST_NEXT(item, link))
#define __SLIST_PUT(slot, item, link) ((void)(SLIST_NEXT(item, link) = slot, slot = (item)))
#define SLIST_INSERT_HEAD(head, item, link) __SLIST_PUT(SLIST_FIRST(head), item, link)
#define SLIST_INSERT_AFTER(known, item, link) __SLIST_PUT(SLIST_NEXT(known, link), item, link)
#define SLIST_REMOVE_HEAD(head, link) ((void)(SLIST_FIRST(head) = SLIST_NEXT(SLIST_FIRST(head), link)))
#define SLIST_REMOVE(head, item, type, link) ({ \
    struct type **__slot = &SLIST_FIRST(head); \
    while (*__slot != (item)) __slot = &SLIST_NEXT(*__slot, link); \
    (void)(*__slot = SLIST_NEXT(*__slot, link)); })

#define STAILQ_HEAD(name, type) struct name { struct type *stqh_first, **stqh_last; }
#define STAILQ_HEAD_INITIALIZER(head) {0, &(head).stqh_first}
#define STAILQ_ENTRY(type) struct { struct type *stqe_next; }
#define STAILQ_FIRST(head) ((head)->stqh_first)
#define STAILQ_NEXT(item, link) ((item)->link.stqe_next)
#define STAILQ_EMPTY(head) (!STAILQ_FIRST(head))
#define STAILQ_INIT(head) ((void)(STAILQ_FIRST(head) = 0, (head)->stqh_last = &STAILQ_FIRST(head)))
#define STAILQ_FOREACH(item, head, link) for (item = STAILQ_FIRST(head); item; item = STAILQ_NEXT(item, link))
#define __STAILQ_PUT(head, slot, item, link) ({ \
    __auto_type __slot = &slot; \
    if (!(STAILQ_NEXT(item, link) = *__slot)) (head)->stqh_last = &STAILQ_NEXT(item, link); \
    (void)(*__slot = (item)); })
#define STAILQ_INSERT_HEAD(head, item, link) __STAILQ_PUT(head, STAILQ_FIRST(head), item, link)
#define STAILQ_INSERT_TAIL(head, item, link) __STAILQ_PUT(head, *(head)->stqh_last, item, link)
#define STAILQ_INSERT_AFTER(head, known, item, link) __STAILQ_PUT(head, STAILQ_NEXT(known, link), item, link)
#define __STAILQ_TAKE(head, slot, link) ((void)((slot = STAILQ_NEXT(slot, link)) || ((head)->stqh_last = &slot)))
#define STAILQ_REMOVE_HEAD(head, link) __STAILQ_TAKE(head, STAILQ_FIRST(head), link)
#define STAILQ_REMOVE(head, item, type, link) ({ \
    struct type **__slot = &STAILQ_FIRST(head); \
    while (*__slot != (item)) __slot = &STAILQ_NEXT(*__slot, link); \
    __STAILQ_TAKE(head, *__slot, link); })

#define LIST_HEAD(name, type) struct name { struct type *lh_first; }
#define LIST_HEAD_INITIALIZER(head) {0}
#define LIST_ENTRY(type) struct { struct type *le_next, **le_prev; }
#define LIST_FIRST(head) ((head)->lh_first)
#define LIST_NEXT(item, link) ((item)->link.le_next)
#define LIST_EMPTY(head) (!LIST_FIRST(head))
#define LIST_INIT(head) ((void)(LIST_FIRST(head) = 0))
#define LIST_FOREACH(item, head, link) for (item = LIST_FIRST(head); item; item = LIST_NEXT(item, link))
#define __LIST_PUT(slot, item, link) ({ \
    __auto_type __slot = &slot; \
    if ((LIST_NEXT(item, link) = *__slot)) (*__slot)->link.le_prev = &LIST_NEXT(item, link); \
    (item)->link.le_prev = __slot; \
    (void)(*__slot = (item)); })
#define LIST_INSERT_HEAD(head, item, link) __LIST_PUT(LIST_FIRST(head), item, link)
#define LIST_INSERT_AFTER(known, item, link) __LIST_PUT(LIST_NEXT(known, link), item, link)
#define LIST_INSERT_BEFORE(known, item, link) __LIST_PUT(*(known)->link.le_prev, item, link)
#define LIST_REMOVE(item, link) ({ \
    if (LIST_NEXT(item, link)) LIST_NEXT(item, link)->link.le_prev = (item)->link.le_prev; \
    (void)(*(item)->link.le_prev = LIST_NEXT(item, link)); })

#define TAILQ_HEAD(name, type) struct name { struct type *tqh_first, **tqh_last; }
#define TAILQ_HEAD_INITIALIZER(head) {0, &(head).tqh_first}
#define TAILQ_ENTRY(type) struct { struct type *tqe_next, **tqe_prev; }
#define TAILQ_FIRST(head) ((head)->tqh_first)
#define TAILQ_NEXT(item, link) ((item)->link.tqe_next)
#define TAILQ_LAST(head, name) (*((struct name *)(head)->tqh_last)->tqh_last)
#define TAILQ_PREV(item, name, link) TAILQ_LAST((struct name *)&(item)->link, name)
#define TAILQ_EMPTY(head) (!TAILQ_FIRST(head))
#define TAILQ_INIT(head) ((void)(TAILQ_FIRST(head) = 0, (head)->tqh_last = &TAILQ_FIRST(head)))
#define TAILQ_FOREACH(item, head, link) for (item = TAILQ_FIRST(head); item; item = TAILQ_NEXT(item, link))
#define TAILQ_FOREACH_REVERSE(item, head, name, link) \
  for (item = TAILQ_LAST(head, name); item; item = TAILQ_PREV(item, name, link))
/* The field that points back from what follows an item. */
#define __TAILQ_BACK(head, item, link) \
  *(TAILQ_NEXT(item, link) ? &TAILQ_NEXT(item, link)->link.tqe_prev : &(head)->tqh_last)
#define __TAILQ_PUT(slot, back, item, link) ({ \
    __auto_type __slot = &slot; \
    TAILQ_NEXT(item, link) = *__slot; \
    (item)->link.tqe_prev = __slot; \
    back = &TAILQ_NEXT(item, link); \
    (void)(*__slot = (item)); })
#define TAILQ_INSERT_HEAD(head, item, link) __TAILQ_PUT(TAILQ_FIRST(head), __TAILQ_BACK(head, item, link), item, link)
#define TAILQ_INSERT_TAIL(head, item, link) __TAILQ_PUT(*(head)->tqh_last, (head)->tqh_last, item, link)
#define TAILQ_INSERT_AFTER(head, known, item, link) \
  __TAILQ_PUT(TAILQ_NEXT(known, link), __TAILQ_BACK(head, item, link), item, link)
#define TAILQ_INSERT_BEFORE(known, item, link) __TAILQ_PUT(*(known)->link.tqe_prev, (known)->link.tqe_prev, item, link)
#define TAILQ_REMOVE(head, item, link) \
  ((void)(__TAILQ_BACK(head, item, link) = (item)->link.tqe_prev, *(item)->link.tqe_prev = TAILQ_NEXT(item, link)))
#endif
