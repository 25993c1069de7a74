/* `tsearch` and its kin. The trees are red-black, and have the shapes of glibc's. The forest engine covers every shape. */
#include <weald/model.h>

struct node {
  const void *key;
  struct node *left, *right;
  int is_red;
};

typedef int comparison(const void *, const void *);

enum { LEFT, RIGHT };
enum { BEFORE, BETWEEN, AFTER, LEAF };

#define CHILD(node, side) ((side) ? &(node)->right : &(node)->left)

static int is_red(const struct node *node) { return node && node->is_red; }

/* Puts a child in the place of its parent. */
static void lift(struct node **link, int side) {
  struct node *parent = *link, *child = *CHILD(parent, side);
  *CHILD(parent, side) = *CHILD(child, !side);
  *CHILD(child, !side) = parent;
  *link = child;
}

/* Any rotations, and any further comparisons of a key. */
static void reshape(struct node **root, const void *key, comparison *compare) {
  for (struct node **link = root; __weald_unknown_int(0, 1);) {
    if (!*link) link = root;
    else if (compare && __weald_unknown_int(0, 1)) compare(key, (*link)->key);
    else if (__weald_unknown_int(0, 1)) link = CHILD(*link, __weald_unknown_int(0, 1));
    else if ((*link)->left && __weald_unknown_int(0, 1)) lift(link, LEFT);
    else if ((*link)->right) lift(link, RIGHT);
  }
}

/* The link that holds the key, or else the null one where it belongs. */
static struct node **find(const void *key, struct node **link, comparison *compare) {
  for (int order; *link && (order = compare(key, (*link)->key));) link = CHILD(*link, order > 0);
  return link;
}

void *__own_tfind(const void *key, struct node **root, comparison *compare) {
  return __weald_assume(TREE_SHAPES), root ? *find(key, root, compare) : NULL;
}

static struct node *new_node(const void *key, int is_red) {
  struct node *node = __builtin_malloc(sizeof *node);
  if (node) *node = (struct node){key, NULL, NULL, is_red};
  return node;
}

/* The last two steps of a descent: the link that each has left, and the side that it took. */
struct trail { struct node **parent, **grandparent; int side, side_before; };

/* After a node has turned red, which its parent may be too. */
static void part_reds(const struct trail *trail) {
  if (!trail->parent || !(*trail->parent)->is_red) return;
  if (trail->side != trail->side_before) lift(trail->parent, trail->side);
  (*trail->parent)->is_red = 0, (*trail->grandparent)->is_red = 1;
  lift(trail->grandparent, trail->side_before);
}

/* On the way down it splits each node with two red children, so that nothing is left to do on the way up. */
static struct node *insert(const void *key, struct node **link, comparison *compare) {
  struct trail trail = {0};
  if (*link) (*link)->is_red = 0;
  for (struct node *node; (node = *link);) {
    int order = compare(key, node->key);
    if (!order) return node;
    if (is_red(node->left) && is_red(node->right)) {
      node->is_red = 1, node->left->is_red = node->right->is_red = 0;
      part_reds(&trail);
    }
    trail.grandparent = trail.parent, trail.side_before = trail.side;
    trail.parent = link, trail.side = order > 0;
    link = CHILD(node, order > 0);
  }
  struct node *node = *link = new_node(key, 1);
  if (node) part_reds(&trail);
  return node;
}

void *__own_tsearch(const void *key, struct node **root, comparison *compare) {
  __weald_assume(TREE_SHAPES);
  if (!root) return NULL;
  if (!__weald_approximates()) return insert(key, root, compare);
  struct node **link = find(key, root, compare), *node = *link ?: (*link = new_node(key, 0));
  link = NULL;
  return reshape(root, key, compare), node;
}

/* After one side has lost a black node. This and the next two tell whether the whole subtree has. */
static int even_out(struct node **link, int side) {
  struct node *parent = *link, *sibling = *CHILD(parent, !side), *near = *CHILD(sibling, side), *far = *CHILD(sibling, !side);
  int was_red = parent->is_red;
  if (sibling->is_red) {
    sibling->is_red = 0, parent->is_red = 1;
    return lift(link, !side), even_out(CHILD(sibling, side), side);
  }
  parent->is_red = 0;
  if (!is_red(near) && !is_red(far)) return sibling->is_red = 1, !was_red;
  if (is_red(far)) far->is_red = 0;
  else lift(CHILD(parent, !side), side);
  lift(link, !side);
  return (*link)->is_red = was_red, 0;
}

/* For a node with at most one child. */
static int cut_out(struct node **link) {
  struct node *node = *link, *child = *link = node->left ?: node->right;
  int is_lower = !node->is_red && !is_red(child);
  if (child) child->is_red = 0;
  return __builtin_free(node), is_lower;
}

static int move_least(struct node **link, struct node *to) {
  if ((*link)->left) return move_least(&(*link)->left, to) && even_out(link, LEFT);
  return to->key = (*link)->key, cut_out(link);
}

/* `*parent` is left null if the key is missing. */
static int take_out(const void *key, struct node **link, comparison *compare, struct node **parent) {
  struct node *node = *link;
  if (!node) return *parent = NULL, 0;
  int order = compare(key, node->key);
  if (order) return *parent = node, take_out(key, CHILD(node, order > 0), compare, parent) && even_out(link, order > 0);
  return node->left && node->right ? move_least(&node->right, node) && even_out(link, RIGHT) : cut_out(link);
}

/* With no recursion and no colours. */
static struct node *take_out_anyhow(const void *key, struct node **link, comparison *compare) {
  struct node *parent = *link;
  for (int order; *link && (order = compare(key, (*link)->key));) parent = *link, link = CHILD(parent, order > 0);
  struct node *node = *link;
  if (!node) return NULL;
  if (node->left && node->right) {
    for (link = &node->right; (*link)->left;) link = &(*link)->left;
    node->key = (*link)->key;
  }
  return cut_out(link), parent;
}

void *__own_tdelete(const void *key, struct node **root, comparison *compare) {
  __weald_assume(TREE_SHAPES);
  if (!root) return NULL;
  struct node *parent = *root;
  if (!__weald_approximates()) return take_out(key, root, compare, &parent), parent;
  if ((parent = take_out_anyhow(key, root, compare))) reshape(root, NULL, NULL);
  return parent;
}

static void walk(const struct node *node, void (*visit)(const void *, int, int), int depth) {
  if (!node) return;
  if (!node->left && !node->right) return visit(node, LEAF, depth);
  visit(node, BEFORE, depth), walk(node->left, visit, depth + 1);
  visit(node, BETWEEN, depth), walk(node->right, visit, depth + 1);
  visit(node, AFTER, depth);
}

void __own_twalk(const void *root, void (*visit)(const void *, int, int)) { if (visit) walk(root, visit, 0); }

void __own_twalk_r(const struct node *node, void (*visit)(const void *, int, void *), void *context) {
  if (!node || !visit) return;
  if (!node->left && !node->right) return visit(node, LEAF, context);
  visit(node, BEFORE, context), __own_twalk_r(node->left, visit, context);
  visit(node, BETWEEN, context), __own_twalk_r(node->right, visit, context);
  visit(node, AFTER, context);
}

void __own_tdestroy(struct node *node, void (*release)(void *)) {
  if (!node) return;
  __own_tdestroy(node->left, release), __own_tdestroy(node->right, release);
  release((void *)node->key), __builtin_free(node);
}
