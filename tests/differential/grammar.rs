//! Random text from the grammars in `grammars/`.
//!
//! A rule is a line with its name and a sign, and then alternatives, each starting with `|` in the first column.
//! `$name` or `$name(first, second)` uses a rule, whose text finds the arguments in `$1` and `$2`. The sign is
//!
//! - `:` to choose anew at each use. Deep in a recursion, the first alternative is taken;
//! - `=` to choose once for the whole text;
//! - `!` for a definition: it is put once where the text says `$definitions`, and a use gives just its name.
//!
//! Rules of the same name add their alternatives. Lines that start with `//` are comments.

use std::collections::HashMap;

use crate::random::Random;
use crate::words;

const MAX_RECURSION: usize = 3;

struct Rule {
    sign: char,
    alternatives: Vec<String>,
}

pub struct Grammar(HashMap<String, Rule>);

impl Grammar {
    pub fn load(names: &[&str]) -> Self {
        let mut rules = HashMap::new();
        for name in names {
            let text = std::fs::read_to_string(format!("tests/differential/grammars/{name}.txt")).unwrap();
            let mut current = "";
            for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
                if !line.starts_with(['|', ' ']) {
                    current = &line[..line.len() - 1];
                    let sign = line.chars().last().unwrap();
                    rules.entry(current.to_owned()).or_insert(Rule { sign, alternatives: Vec::new() });
                    continue;
                }
                let alternatives = &mut rules.get_mut(current).unwrap().alternatives;
                match line.strip_prefix('|') {
                    Some(start) => alternatives.push(start.trim().to_owned()),
                    None => *alternatives.last_mut().unwrap() += &format!("\n{}", line.trim()),
                }
            }
        }
        Self(rules)
    }

    pub fn alternatives(&self, rule: &str) -> &[String] {
        &self.0.get(rule).unwrap_or_else(|| panic!("no rule `{rule}`")).alternatives
    }

    pub fn generate(&self, start: &str, random: &mut Random) -> String {
        let mut expansion =
            Expansion { grammar: self, random, chosen: HashMap::new(), open: Vec::new(), definitions: String::new() };
        expansion.text(start, &[]).replace("$definitions", &expansion.definitions)
    }
}

struct Expansion<'g> {
    grammar: &'g Grammar,
    random: &'g mut Random,
    chosen: HashMap<&'g str, &'g str>,
    /// The rules that are being expanded.
    open: Vec<&'g str>,
    definitions: String,
}

impl<'g> Expansion<'g> {
    fn text(&mut self, mut template: &'g str, arguments: &[String]) -> String {
        let mut text = String::new();
        while let Some((before, after)) = template.split_once('$') {
            let name = words::split(after.lines().next().unwrap())[0];
            text += before;
            template = &after[name.len()..];
            match name.parse::<usize>() {
                Ok(number) => text += &arguments[number - 1],
                Err(_) if name == "definitions" => text += "$definitions",
                Err(_) => {
                    let is_definition = self.grammar.0.get(name).is_some_and(|rule| rule.sign == '!');
                    let given = if is_definition { Vec::new() } else { take_arguments(&mut template) };
                    let given: Vec<_> = given.into_iter().map(|argument| self.text(argument, arguments)).collect();
                    text += &self.rule(name, &given);
                }
            }
        }
        text + template
    }

    fn rule(&mut self, name: &'g str, arguments: &[String]) -> String {
        let (alternatives, sign) = (self.grammar.alternatives(name), self.grammar.0[name].sign);
        let is_deep = self.open.iter().filter(|&&open| open == name).count() >= MAX_RECURSION;
        let mut template = if is_deep { &alternatives[0] } else { self.random.pick(alternatives) }.as_str();
        match sign {
            '!' if self.chosen.insert(name, template).is_some() => return name.to_owned(),
            '=' => template = self.chosen.entry(name).or_insert(template),
            _ => {}
        }
        self.open.push(name);
        let text = self.text(template, arguments);
        self.open.pop();
        if sign != '!' {
            return text;
        }
        self.definitions += &(text + "\n");
        name.to_owned()
    }
}

/// Takes the parenthesised list, if any, off the start of `text`.
fn take_arguments<'t>(text: &mut &'t str) -> Vec<&'t str> {
    let (mut arguments, mut start, mut depth) = (Vec::new(), 1, 0);
    for (at, character) in text.char_indices().take_while(|_| text.starts_with('(')) {
        depth += i32::from(character == '(') - i32::from(character == ')');
        if depth == 0 || depth == 1 && character == ',' {
            arguments.push(text[start..at].trim());
            start = at + 1;
        }
        if depth == 0 {
            *text = &text[start..];
            break;
        }
    }
    arguments
}
