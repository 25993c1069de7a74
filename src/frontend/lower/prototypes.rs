//! The library functions whose prototypes GCC knows without a declaration.

use super::Lowerer;
use crate::frontend::float::Format;
use crate::frontend::types::{Integer, Kind, Rank, Signature, Type};

/// The result and then each parameter as a letter of [`Lowerer::lettered_type`]. A dot stands for `...`.
pub fn letters(name: &str) -> Option<&'static str> {
    let is_builtin = name.starts_with("__builtin_");
    Some(match name.strip_prefix("__builtin_").unwrap_or(name) {
        "malloc" | "alloca" => "pz",
        "calloc" | "aligned_alloc" => "pzz",
        "realloc" => "ppz",
        "free" => "vp",
        "abort" => "v",
        "exit" | "_exit" | "_Exit" => "vi",
        "memcpy" | "memmove" | "mempcpy" => "pppz",
        "memset" | "memchr" => "ppiz",
        "memcmp" | "bcmp" | "strncmp" | "strncasecmp" => "ippz",
        "bzero" => "vpz",
        "bcopy" => "vppz",
        "strlen" => "zp",
        "strnlen" => "zpz",
        "strspn" | "strcspn" => "zpp",
        "strcmp" | "strcasecmp" | "fputs" | "vprintf" => "ipp",
        "strcpy" | "stpcpy" | "strcat" | "strstr" | "strpbrk" => "spp",
        "strncpy" | "stpncpy" | "strncat" => "sppz",
        "strchr" | "strrchr" | "index" | "rindex" => "spi",
        "strdup" => "sp",
        "strndup" => "spz",
        "printf" | "scanf" => "ip.",
        "fprintf" | "sprintf" | "fscanf" | "sscanf" => "ipp.",
        "snprintf" => "ipzp.",
        "puts" => "ip",
        "fwrite" => "zpzzp",
        "abs" | "ffs" | "putchar" | "tolower" | "toupper" => "ii",
        "labs" => "ll",
        "llabs" => "qq",
        "fabs" | "sqrt" | "floor" | "ceil" | "round" | "trunc" | "sin" | "cos" | "tan" | "exp" | "log" => "dd",
        "pow" | "fmod" | "fmin" | "fmax" | "atan2" => "ddd",
        _ if !is_builtin => return None,
        "trap" | "unreachable" => "v",
        "isnan" | "isinf" | "isinf_sign" | "isfinite" | "isnormal" | "signbit" | "fpclassify" | "isgreater"
        | "isgreaterequal" | "isless" | "islessequal" | "islessgreater" | "isunordered" => "i.",
        "setjmp" => "ip",
        "longjmp" => "vpi",
        "alloca_with_align" => "pzz",
        "bswap16" => "hh",
        "bswap32" => "uu",
        "bswap64" => "QQ",
        "popcount" | "clz" | "ctz" | "parity" | "clrsb" => "iu",
        "popcountl" | "clzl" | "ctzl" | "parityl" | "clrsbl" | "ffsl" => "iz",
        "popcountll" | "clzll" | "ctzll" | "parityll" | "clrsbll" | "ffsll" => "iQ",
        "sadd_overflow" | "ssub_overflow" | "smul_overflow" => "biip",
        "uadd_overflow" | "usub_overflow" | "umul_overflow" => "buup",
        "saddl_overflow" | "ssubl_overflow" | "smull_overflow" => "bllp",
        "uaddl_overflow" | "usubl_overflow" | "umull_overflow" => "bzzp",
        "saddll_overflow" | "ssubll_overflow" | "smulll_overflow" => "bqqp",
        "uaddll_overflow" | "usubll_overflow" | "umulll_overflow" => "bQQp",
        "__memcpy_chk" | "__memmove_chk" | "__mempcpy_chk" | "__strncpy_chk" | "__strncat_chk" => "pppzz",
        "__memset_chk" => "ppizz",
        "__strcpy_chk" | "__stpcpy_chk" | "__strcat_chk" => "sppz",
        _ => return None,
    })
}

impl Lowerer<'_> {
    pub(super) fn library_signature(&mut self, name: &str) -> Option<Signature> {
        let letters = letters(name)?;
        let mut types: Vec<_> =
            letters.trim_end_matches('.').chars().map(|letter| self.lettered_type(letter)).collect();
        Some(Signature { result: types.remove(0), parameters: Some(types), is_variadic: letters.ends_with('.') })
    }

    fn lettered_type(&mut self, letter: char) -> Type {
        match letter {
            'v' => Kind::Void.into(),
            'b' => Integer::BOOL.into(),
            'p' => self.types.pointer_to(Kind::Void.into()),
            's' => self.types.pointer_to(Integer::CHAR.into()),
            'd' => Kind::Float(Format::Double).into(),
            'z' => self.types.size_t().into(),
            'h' => self.types.integer(Rank::Short, false).into(),
            'l' => self.types.integer(Rank::Long, true).into(),
            'q' | 'Q' => self.types.integer(Rank::LongLong, letter == 'q').into(),
            _ => self.types.integer(Rank::Int, letter == 'i').into(),
        }
    }
}
