//! Refuses what would cost lang-c too much stack or time.
//!
//! It recurses along chains of operators and of `else if`. It copies a parenthesised expression once per enclosing
//! pair, and reads a type in parentheses up to four times, which nesting makes exponential.

use super::outline::Outline;
use crate::frontend::token::{Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid, limits};

/// What holds within a pair of brackets.
#[derive(Clone, Copy)]
struct Level {
    chain_at_start: usize,
    readings: u64,
    copies: u64,
}

/// The readings of each token that ordinary programs need, and that are not counted.
const FREE_READINGS: u64 = 16;
/// A copy is this many times cheaper than a reading.
const COPIES_PER_READING: u64 = 2;

pub fn check(tokens: &[Token], outline: &Outline) -> Fallible<()> {
    let mut level = Level { chain_at_start: 0, readings: 1, copies: 0 };
    let (mut outer, mut chain, mut work) = (Vec::new(), 0, 0u64);
    // The outline knows no typedef of a block, so any name in one counts as a type.
    let (mut block_typedefs, mut typedef_depth) = (rustc_hash::FxHashSet::default(), None);
    for (index, token) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1).unwrap_or(token);
        chain += usize::from(token.kind != TokenKind::String);
        match token.symbol {
            symbol if symbol.opens() => {
                outer.push(level);
                let holds_type = outline.starts_type(next.symbol) || block_typedefs.contains(&next.symbol);
                let is_reread = symbol == sym::OPEN_PAREN && (holds_type || next.symbol == sym::ATTRIBUTE);
                let readings = level.readings.saturating_mul(if is_reread { 4 } else { 1 });
                let copies = level.copies + u64::from(symbol != sym::OPEN_BRACE);
                level = Level { chain_at_start: chain, readings, copies };
            }
            symbol if symbol.closes() => {
                chain = level.chain_at_start;
                level = outer.pop().unwrap_or(level);
                let ends_statement = next.is_identifier() || next.symbol.is_keyword() || next.symbol == sym::OPEN_BRACE;
                if symbol == sym::CLOSE_BRACE && ends_statement && next.symbol != sym::ELSE {
                    chain = level.chain_at_start;
                }
            }
            sym::COMMA | sym::SEMICOLON => {
                typedef_depth.take_if(|&mut depth| depth == outer.len() && token.symbol == sym::SEMICOLON);
                if next.symbol != sym::ELSE {
                    chain = level.chain_at_start;
                }
            }
            sym::TYPEDEF if !outer.is_empty() => typedef_depth = typedef_depth.or(Some(outer.len())),
            name => block_typedefs.extend(typedef_depth.filter(|_| token.is_identifier()).map(|_| name)),
        }
        let readings = level.readings.saturating_add(level.copies / COPIES_PER_READING);
        work = work.saturating_add(readings.saturating_sub(FREE_READINGS));
        if chain > limits::CHAIN {
            let message =
                format!("this chain of operators or statements is past the limit of {} tokens", limits::CHAIN);
            return invalid(token.location, message);
        } else if work > limits::REREADING {
            return invalid(token.location, "types or expressions are nested past the parser's limit");
        }
    }
    Ok(())
}
