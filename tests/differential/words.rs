//! Cuts C text into pieces that join to the same text.

pub fn is_word(piece: &str) -> bool {
    piece.starts_with(is_word_character)
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Words, numbers, the common operators of two characters, and single characters.
pub fn split(mut text: &str) -> Vec<&str> {
    const PAIRS: [&str; 12] = ["->", ">>", "==", "!=", "<=", ">=", "&&", "||", "++", "--", "+=", "-="];
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let length = match text.find(|character| !is_word_character(character)) {
            Some(0) if PAIRS.iter().any(|pair| text.starts_with(pair)) => 2,
            Some(0) => first.len_utf8(),
            end => end.unwrap_or(text.len()),
        };
        pieces.push(&text[..length]);
        text = &text[length..];
    }
    pieces
}
