//! Tokens, and the table of their spellings.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::id::{Id, IdVec, id_type};
use crate::source::Location;

id_type! {
    /// A spelling. That of one ASCII character is its code.
    Symbol
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An identifier or a keyword.
    Word,
    Number,
    Character,
    String,
    Punctuator,
    /// Such as a lone quote, which is an error only if it reaches the parser.
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub symbol: Symbol,
    pub location: Location,
    pub starts_line: bool,
    pub follows_space: bool,
    /// It named a macro within that macro's own expansion, and so is never expanded.
    pub painted: bool,
    /// The `#pragma pack` in force, or 0.
    pub pack: u8,
}

impl Token {
    pub fn is_identifier(&self) -> bool {
        self.kind == TokenKind::Word && !self.symbol.is_keyword()
    }
}

const ASCII: u32 = 128;

macro_rules! known_symbols {
    (characters { $($single:ident $character:literal)* } longer { $($name:ident $text:literal)* }) => {
        $(pub const $single: Symbol = Symbol($character as u32);)*
        known_symbols!(@number ASCII; $($name)*);
        pub(super) const SPELLINGS: &[&str] = &[$($text),*];
    };
    (@number $next:expr;) => {};
    (@number $next:expr; $name:ident $($rest:ident)*) => {
        pub const $name: Symbol = Symbol($next);
        known_symbols!(@number $name.0 + 1; $($rest)*);
    };
}

/// The symbols that the front end looks for. The classes of keywords are ranges of this list.
pub mod sym {
    use super::{ASCII, Symbol};

    known_symbols! {
        characters {
            OPEN_PAREN '(' CLOSE_PAREN ')' OPEN_BRACE '{' CLOSE_BRACE '}' OPEN_SQUARE '[' CLOSE_SQUARE ']'
            COMMA ',' SEMICOLON ';' COLON ':' QUESTION '?' ASSIGN '=' STAR '*' DOT '.' HASH '#' LESS '<' GREATER '>'
            ZERO '0' ONE '1'
        }
        longer {
            PASTE "##" ELLIPSIS "..." ARROW "->" AND_AND "&&" INCREMENT "++" DECREMENT "--" NOTHING ""
            DEFINED "defined" VA_ARGS "__VA_ARGS__" VA_OPT "__VA_OPT__" HAS_INCLUDE "__has_include"
            HAS_INCLUDE_NEXT "__has_include_next" HAS_ATTRIBUTE "__has_attribute" HAS_BUILTIN "__has_builtin"
            LINE "__LINE__" FILE "__FILE__" FILE_NAME "__FILE_NAME__" BASE_FILE "__BASE_FILE__"
            INCLUDE_LEVEL "__INCLUDE_LEVEL__" COUNTER "__COUNTER__" PRAGMA "_Pragma"
            PRODUCT "__weald_complex_product" QUOTIENT "__weald_complex_quotient"

            VOID "void" CHAR "char" SHORT "short" INT "int" LONG "long" FLOAT "float" DOUBLE "double"
            SIGNED "signed" UNSIGNED "unsigned" BOOL "_Bool" COMPLEX "_Complex" INT128 "__int128"
            INT128_T "__int128_t" UINT128_T "__uint128_t" FLOAT16 "_Float16" FLOAT128 "_Float128"
            FLOAT80 "__float80" VA_LIST "__builtin_va_list" AUTO_TYPE "__auto_type" TYPEOF "typeof"
            STRUCT "struct" UNION "union" ENUM "enum"

            CONST "const" VOLATILE "volatile" RESTRICT "restrict" ATOMIC "_Atomic" TYPEDEF "typedef"
            EXTERN "extern" STATIC "static" AUTO "auto" REGISTER "register" THREAD_LOCAL "_Thread_local"
            INLINE "inline" NORETURN "_Noreturn"

            IF "if" ELSE "else" WHILE "while" DO "do" FOR "for" SWITCH "switch" CASE "case"
            GOTO "goto" BREAK "break" CONTINUE "continue" RETURN "return" SIZEOF "sizeof" ALIGNOF "_Alignof"
            GNU_ALIGNOF "__alignof__" ALIGNAS "_Alignas" STATIC_ASSERT "_Static_assert"
            ATTRIBUTE "__attribute__" ASM "asm" EXTENSION "__extension__" LABEL "__label__" REAL "__real__"
            IMAGINARY "__imag__" TYPES_COMPATIBLE "__builtin_types_compatible_p"
        }
    }
}

/// GCC's other spellings of keywords.
const ALIASES: &[(&str, Symbol)] = &[
    ("__const", sym::CONST),
    ("__const__", sym::CONST),
    ("__volatile", sym::VOLATILE),
    ("__volatile__", sym::VOLATILE),
    ("__restrict", sym::RESTRICT),
    ("__restrict__", sym::RESTRICT),
    ("__signed", sym::SIGNED),
    ("__signed__", sym::SIGNED),
    ("__inline", sym::INLINE),
    ("__inline__", sym::INLINE),
    ("__complex", sym::COMPLEX),
    ("__complex__", sym::COMPLEX),
    ("__typeof", sym::TYPEOF),
    ("__typeof__", sym::TYPEOF),
    ("__asm", sym::ASM),
    ("__asm__", sym::ASM),
    ("__attribute", sym::ATTRIBUTE),
    ("__alignof", sym::GNU_ALIGNOF),
    ("__thread", sym::THREAD_LOCAL),
    ("__real", sym::REAL),
    ("__imag", sym::IMAGINARY),
    ("__float128", sym::FLOAT128),
    ("_Float32", sym::FLOAT),
    ("_Float64", sym::DOUBLE),
    ("_Float32x", sym::DOUBLE),
    ("_Float64x", sym::FLOAT80),
];

impl Symbol {
    pub fn is_keyword(self) -> bool {
        (sym::VOID..=sym::TYPES_COMPATIBLE).contains(&self)
    }

    pub fn is_type_keyword(self) -> bool {
        (sym::VOID..=sym::ENUM).contains(&self)
    }

    /// A qualifier, a storage class or a function specifier.
    pub fn is_modifier(self) -> bool {
        (sym::CONST..=sym::NORETURN).contains(&self)
    }

    pub fn is_tag_keyword(self) -> bool {
        (sym::STRUCT..=sym::ENUM).contains(&self)
    }

    pub fn opens(self) -> bool {
        matches!(self, sym::OPEN_PAREN | sym::OPEN_BRACE | sym::OPEN_SQUARE)
    }

    pub fn closes(self) -> bool {
        matches!(self, sym::CLOSE_PAREN | sym::CLOSE_BRACE | sym::CLOSE_SQUARE)
    }

    /// The keyword that this is another spelling of, or itself.
    pub fn canonical(self) -> Self {
        let alias = self.index().checked_sub(ASCII as usize + sym::SPELLINGS.len());
        alias.and_then(|index| ALIASES.get(index)).map_or(self, |&(_, keyword)| keyword)
    }
}

/// All spellings lie in one string, so that a new one costs no allocation.
pub struct Symbols {
    text: String,
    spans: IdVec<Symbol, (usize, usize)>,
    /// A hash table with linear probing, at most half full.
    slots: Vec<Symbol>,
}

impl Symbols {
    /// No lookup of an ASCII character goes through the table.
    const VACANT: Symbol = Symbol(0);

    pub fn new() -> Self {
        let mut symbols = Self {
            text: (0..ASCII as u8).map(char::from).collect(),
            spans: (0..ASCII as usize).map(|code| (code, code + 1)).collect(),
            slots: vec![Self::VACANT; 4096],
        };
        for spelling in sym::SPELLINGS.iter().chain(ALIASES.iter().map(|(alias, _)| alias)) {
            symbols.intern(spelling);
        }
        symbols
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        let (start, end) = self.spans[symbol];
        &self.text[start..end]
    }

    pub fn intern(&mut self, spelling: &str) -> Symbol {
        if let [byte] = spelling.as_bytes() {
            return Symbol(u32::from(*byte));
        }
        let slot = self.slot(spelling);
        if self.slots[slot] != Self::VACANT {
            return self.slots[slot];
        }
        let symbol = self.spans.push((self.text.len(), self.text.len() + spelling.len()));
        self.text.push_str(spelling);
        self.slots[slot] = symbol;
        if self.spans.len() * 2 > self.slots.len() {
            self.slots = vec![Self::VACANT; self.slots.len() * 4];
            for known in self.spans.ids().skip(ASCII as usize) {
                let slot = self.slot(self.text(known));
                self.slots[slot] = known;
            }
        }
        symbol
    }

    fn slot(&self, spelling: &str) -> usize {
        let mut hasher = FxHasher::default();
        hasher.write(spelling.as_bytes());
        let mask = self.slots.len() - 1;
        let mut slot = hasher.finish() as usize & mask;
        while self.slots[slot] != Self::VACANT && self.text(self.slots[slot]) != spelling {
            slot = (slot + 1) & mask;
        }
        slot
    }
}
