//! Bounds on the input. They are far above what real programs need, and keep time, memory and stack in check.

/// Open brackets, and likewise open macro arguments and operands of `#if`.
pub const NESTING: usize = 256;
pub const INCLUDE_DEPTH: usize = 200;
/// Tokens in included files, counted at each inclusion.
pub const INCLUDED_TOKENS: usize = 16_000_000;
/// Tokens that macros read and write, and bytes that `#` and `##` write.
pub const EXPANSION: usize = 4_000_000;
/// Tokens in a file, and after preprocessing.
pub const TOKENS: usize = 4_000_000;
/// Tokens in one chain of operators or of `else if`, not counting what closed brackets hold.
pub const CHAIN: usize = 10_000;
/// What nesting may add to the parser's work, in tokens read again.
pub const REREADING: u64 = 1_000_000;
/// Values that the ranges of initialisers, such as `[0 ... 9]`, stand for.
pub const REPEATED_VALUES: usize = 1 << 20;
