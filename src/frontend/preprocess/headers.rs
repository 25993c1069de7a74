//! The predefined macros and the embedded standard headers. They serve both data models.

use crate::frontend::runtime;
use crate::settings::DataModel;

pub fn predefined(model: DataModel) -> String {
    let own = match model {
        DataModel::Ilp32 => include_str!("predefined/ilp32.h"),
        DataModel::Lp64 => include_str!("predefined/lp64.h"),
    };
    [own, include_str!("predefined/common.h")].concat()
}

pub fn embedded(name: &str) -> Option<&'static str> {
    macro_rules! headers {
        ($($name:literal)*) => {
            match name {
                $($name => Some(include_str!(concat!("include/", $name))),)*
                _ => runtime::header(name),
            }
        };
    }
    headers! {
        "alloca.h" "assert.h" "complex.h" "ctype.h" "dirent.h" "endian.h" "err.h" "errno.h" "fcntl.h" "features.h" "fenv.h"
        "float.h" "getopt.h" "inttypes.h" "iso646.h" "limits.h" "locale.h" "malloc.h" "math.h" "memory.h" "pthread.h"
        "sched.h" "semaphore.h" "setjmp.h" "signal.h" "stdalign.h" "stdarg.h" "stdatomic.h" "stdbool.h" "stddef.h"
        "stdint.h" "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h" "strings.h" "sys/mman.h" "sys/param.h" "sys/queue.h"
        "sys/stat.h" "sys/time.h" "sys/types.h" "sys/wait.h" "tgmath.h" "threads.h" "time.h" "uchar.h" "unistd.h"
        "wchar.h" "wctype.h"
    }
}
