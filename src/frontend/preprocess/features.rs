//! `__has_attribute` and `__has_builtin`.

use super::Preprocessor;
use crate::frontend::token::{Token, TokenKind, sym};
use crate::frontend::{Fallible, invalid, lower};

/// Those of GCC 12 for C on x86.
const ATTRIBUTES: &str = "access alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup \
    cold common const constructor copy deprecated designated_init destructor error externally_visible fallthrough \
    flatten format format_arg gnu_inline hot ifunc leaf malloc may_alias maybe_unused mode ms_abi ms_struct naked \
    no_icf no_instrument_function no_profile_instrument_function no_reorder no_sanitize no_sanitize_address \
    no_sanitize_coverage no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_protector noclone nocommon \
    nodiscard noinit noinline noipa nonnull nonstring noplt noreturn nothrow optimize packed pure regparm retain \
    returns_nonnull returns_twice scalar_storage_order section sentinel simd stack_protect symver sysv_abi target \
    target_clones tls_model transparent_union unavailable uninitialized unused used vector_size visibility \
    warn_if_not_aligned warn_unused_result warning weak weakref zero_call_used_regs";

impl Preprocessor<'_> {
    pub(super) fn has_feature(&mut self, operator: Token) -> Fallible<Token> {
        let mut operand = Vec::new();
        while let Some(token) = self.next_unexpanded()?.filter(|token| token.symbol != sym::CLOSE_PAREN) {
            operand.push(token);
        }
        let operand = match operand.split_first() {
            Some((open, rest)) if open.symbol == sym::OPEN_PAREN => self.expand_all(rest)?,
            _ => Vec::new(),
        };
        let Some(name) = operand.last().map(|last| self.reader.symbols.text(last.symbol)) else {
            return invalid(operator.location, "a name in parentheses must follow");
        };
        let holds = match operator.symbol {
            sym::HAS_ATTRIBUTE => ATTRIBUTES.split(' ').any(|known| known == name.trim_matches('_')),
            _ => lower::is_builtin(name),
        };
        Ok(Token { kind: TokenKind::Number, symbol: if holds { sym::ONE } else { sym::ZERO }, ..operator })
    }
}
