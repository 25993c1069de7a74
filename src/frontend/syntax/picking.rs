//! Picks the declarations that the entry function names, directly or not.
//!
//! Names are compared without regard to scope, which can only pick too many.

use super::brackets::Bracketed;
use super::outline::{Name, Outline};
use crate::frontend::token::{Symbol, Symbols, sym};

impl Outline {
    pub(super) fn pick(
        &mut self,
        tokens: &Bracketed,
        root: Option<Symbol>,
        symbols: &mut Symbols,
        wanted: &mut Vec<Symbol>,
    ) {
        let mut waiting = std::mem::take(&mut self.unconditional);
        // Only a file's own root can be private, and no other file is asked for that.
        root.into_iter().for_each(|root| self.name(root, false, &mut waiting, &mut Vec::new()));
        while let Some(index) = waiting.pop() {
            let item = &mut self.items[index as usize];
            if std::mem::replace(&mut item.is_picked, true) {
                continue;
            }
            let (range, body) = (item.range.clone(), item.body);
            let mut follows_extern = false;
            for at in range {
                match (tokens.symbol(at), tokens.symbol(at + 1) == sym::OPEN_PAREN) {
                    (sym::EXTERN, _) => follows_extern = body.is_some_and(|body| at > body),
                    (sym::SEMICOLON, _) => follows_extern = false,
                    (word, _) if word.is_tag_keyword() => {
                        let tag = tokens.tag_after(at).0.map(|tag| Name::Tag(tokens.symbol(tag)));
                        waiting.extend(tag.and_then(|tag| self.declarers.remove(&tag)).unwrap_or_default());
                    }
                    _ if matches!(tokens.symbol(at.wrapping_sub(1)), sym::DOT | sym::ARROW) => {}
                    (name, is_called) if tokens.is_identifier(at) || name == sym::ASM => {
                        let quotes_name = is_called
                            && (name == sym::ASM
                                || matches!(symbols.text(name).trim_matches('_'), "alias" | "weakref"));
                        if let Some(other) = quotes_name.then(|| tokens.strings(at + 2, symbols)).flatten() {
                            self.name(symbols.intern(&other), true, &mut waiting, wanted);
                        } else {
                            self.name(name, is_called || follows_extern, &mut waiting, wanted);
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    /// A name with no declaration at file scope is another file's only if it `may_be_linked`.
    fn name(&mut self, name: Symbol, may_be_linked: bool, waiting: &mut Vec<u32>, wanted: &mut Vec<Symbol>) {
        let is_new = match self.declarers.get_mut(&Name::Ordinary(name)) {
            Some(items) => {
                let is_new = !items.is_empty();
                waiting.extend(std::mem::take(items));
                is_new
            }
            None => may_be_linked,
        };
        if is_new && !self.private.contains(&name) {
            wanted.push(name);
        }
        if let Some(&(_, Some(target))) = self.weak_names.iter().find(|&&(alias, _)| alias == name) {
            waiting.extend(self.declarers.get_mut(&Name::Ordinary(target)).map(std::mem::take).unwrap_or_default());
        }
    }
}
