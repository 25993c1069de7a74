struct cell { struct cell *next; };
extern struct cell *stack;
extern const int sizes[];
void push(struct cell **top), finish(void);
inline struct cell *rest(struct cell *cell) { return cell->next; }
