//! Bounds on the input. They are far above what real programs need, and keep time, memory and stack in check.

/// Open brackets, and likewise open macro arguments and operands of `#if`.
pub const NESTING: usize = 256;
pub const INCLUDE_DEPTH: usize = 200;
/// Tokens in included files, counted at each inclusion.
pub const INCLUDED_TOKENS: usize = 16_000_000;
/// Tokens that macros read and write, with long ones counted as several, and bytes that `#` and `##` write.
pub const EXPANSION: usize = 4_000_000;
/// Tokens in a file, and after preprocessing.
pub const TOKENS: usize = 4_000_000;
/// Tokens in one chain of operators or of `else if`, not counting what closed brackets hold.
pub const CHAIN: usize = 10_000;
/// What nesting may add to the parser's work, in tokens read again.
pub const REREADING: u64 = 1_000_000;
/// Pointers, arrays, functions and parameters in one type, with its typedefs written out.
pub const TYPE_PARTS: usize = 1000;
/// Steps of lowering that a program may take besides [`STEPS_PER_TOKEN`]. Few tokens can ask for many: a range such as
/// `[0 ... 9]`, a jump that ends many lifetimes, or an operand that is lowered twice, as that of `__auto_type` is.
pub const EXTRA_STEPS: usize = 1_500_000;
pub const STEPS_PER_TOKEN: usize = 4;
/// C files in a program.
pub const FILES: usize = 10_000;
/// Bytes in all of a program's files and headers, each counted once.
pub const TOTAL_BYTES: usize = 256 << 20;
/// Tokens in all of a program's files after preprocessing.
pub const TOTAL_TOKENS: usize = 64_000_000;
