//! The manual page and the shells' completions, both made from the options.

use clap::{Command, CommandFactory};

use super::arguments::Arguments;

/// The text that `--manual` or `--completions` asks for.
pub fn requested(arguments: &Arguments) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    match arguments.completions {
        Some(shell) => clap_complete::generate(shell, &mut without_hidden_options(), "weald", &mut text),
        None if arguments.manual => {
            clap_mangen::Man::new(Arguments::command()).render(&mut text).expect("room for the page")
        }
        None => return None,
    }
    Some(text)
}

/// The generators of completions offer hidden options too.
fn without_hidden_options() -> Command {
    let all = Arguments::command();
    let shown = all.get_arguments().filter(|option| !option.is_hide_set()).cloned();
    Command::new("weald").version(env!("CARGO_PKG_VERSION")).args(shown)
}
