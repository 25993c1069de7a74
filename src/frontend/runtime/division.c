struct __div { int quot, rem; };
struct __ldiv { long quot, rem; };
struct __lldiv { long long quot, rem; };

struct __div __own_div(int left, int right) { return (struct __div){left / right, left % right}; }
struct __ldiv __own_ldiv(long left, long right) { return (struct __ldiv){left / right, left % right}; }
struct __lldiv __own_lldiv(long long left, long long right) { return (struct __lldiv){left / right, left % right}; }
