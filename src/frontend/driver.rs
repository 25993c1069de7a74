//! Writes the C that calls an entry function other than `main` with every argument that it can be given.

use super::object::{Entry, Parameter, ParameterKind, Returned};
use super::{Fallible, invalid};

pub const PATH: &str = "<driver>";
pub const FUNCTION: &str = "__weald_driver";
pub const FUZZER: &str = "LLVMFuzzerTestOneInput";
pub const FUZZER_INITIALIZER: &str = "LLVMFuzzerInitialize";

#[derive(Default)]
pub struct Driver {
    pub text: String,
    /// The lines that draw an input, each with what a report calls it.
    pub inputs: Vec<(u32, String)>,
}

/// `None` if runs can start at the function itself. `initializes` says that the program has a fuzzer's initialiser.
pub fn write(entry: &Entry, initializes: bool) -> Fallible<Option<Driver>> {
    use ParameterKind::{Number, OtherPointer, String, Strings};
    let kinds: Vec<_> = entry.parameters.iter().map(|parameter| parameter.kind).collect();
    let is_fuzzer = entry.name == FUZZER && matches!(kinds[..], [String | OtherPointer, Number(_)]);
    let is_like_main = matches!(kinds[..], [Number("int"), Strings] | [Number("int"), Strings, Strings]);
    if entry.name == "main" || is_like_main || kinds.is_empty() && entry.result == Returned::NoPointer {
        return Ok(None);
    }
    if entry.is_variadic {
        return needs_driver(entry, "it takes any number of arguments");
    }
    let mut driver = Driver::default();
    let types =
        entry.parameters.iter().map(|each| if let Number(_) = each.kind { &each.spelling } else { "const void *" });
    let types = if kinds.is_empty() { "void".to_owned() } else { Vec::from_iter(types).join(", ") };
    // What the function returns stays reachable, as it would in its caller.
    let (result, keeper) = match entry.result {
        Returned::NoPointer => ("void".to_owned(), ""),
        Returned::Pointer => ("void *".to_owned(), "__result = "),
        Returned::Record { bytes } => {
            (format!("struct {{ void *words[{bytes} / sizeof(void *) + 1]; }}"), "__result = ")
        }
    };
    driver.line(&format!("typedef {result} __weald_returned;"));
    driver.line(&format!("__weald_returned {}({types});", entry.name));
    driver.line(&format!("void {FUNCTION}(void) {{"));
    if !keeper.is_empty() {
        driver.line("  static __weald_returned __result;");
    }
    if is_fuzzer {
        driver.fuzzer_arguments(initializes);
    } else {
        entry.parameters.iter().enumerate().try_for_each(|(index, each)| driver.argument(entry, index, each))?;
    }
    let arguments: Vec<_> = (0..kinds.len()).map(|index| format!("__argument{index}")).collect();
    driver.line(&format!("  {keeper}{}({});", entry.name, arguments.join(", ")));
    for (argument, _) in arguments.iter().zip(&kinds).filter(|(_, kind)| !matches!(kind, Number(_))) {
        driver.line(&format!("  __builtin_free({argument});"));
    }
    driver.line("}");
    Ok(Some(driver))
}

fn needs_driver<T>(Entry { name, location, .. }: &Entry, why: &str) -> Fallible<T> {
    invalid(*location, format!("`{name}` needs a driver: {why}; write a `main` that builds the arguments and calls it"))
}

impl Driver {
    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    fn input(&mut self, line: &str, name: String) {
        self.line(line);
        self.inputs.push((self.text.lines().count() as u32, name));
    }

    fn number(&mut self, variable: &str, ty: &str, suffix: &str, name: String) {
        self.line(&format!("  {ty} __VERIFIER_nondet_{suffix}(void);"));
        self.input(&format!("  {ty} {variable} = __VERIFIER_nondet_{suffix}();"), name);
    }

    /// Makes a block that starts with `length` arbitrary bytes, and has `spare` more.
    fn bytes(&mut self, variable: &str, length: &str, spare: u8, name: &str) {
        self.line("  void __VERIFIER_assume(int), __VERIFIER_nondet_memory(void *, __SIZE_TYPE__);");
        self.line(&format!("  __VERIFIER_assume({length} < __PTRDIFF_MAX__);"));
        self.input(&format!("  char *{variable} = __builtin_malloc({length} + {spare});"), name.to_owned());
        self.line(&format!("  __VERIFIER_assume({variable} != 0);"));
        self.input(&format!("  __VERIFIER_nondet_memory({variable}, {length});"), name.to_owned());
    }

    fn argument(
        &mut self,
        entry: &Entry,
        index: usize,
        Parameter { name, spelling, kind }: &Parameter,
    ) -> Fallible<()> {
        let (variable, length) = (format!("__argument{index}"), format!("__length{index}"));
        match kind {
            ParameterKind::Number(suffix) => self.number(&variable, spelling, suffix, format!("`{name}`")),
            ParameterKind::String => {
                self.number(&length, "unsigned long", "ulong", format!("the length of `{name}`"));
                self.bytes(&variable, &length, 1, &format!("`{name}`"));
                self.line(&format!("  {variable}[{length}] = 0;"));
            }
            _ => {
                let made_up = "only numbers and `const char *` are made up";
                return needs_driver(
                    entry,
                    &format!("its parameter `{name}` has the type `{spelling}`, and {made_up}"),
                );
            }
        }
        Ok(())
    }

    fn fuzzer_arguments(&mut self, initializes: bool) {
        if initializes {
            self.line(&format!("  int {FUZZER_INITIALIZER}(int *, char ***);"));
            self.line("  static char __name[] = \"fuzzer\", *__words[] = {__name, 0}, **__argv = __words;");
            self.line("  static int __argc = 1;");
            self.line(&format!("  {FUZZER_INITIALIZER}(&__argc, &__argv);"));
        }
        self.number("__argument1", "unsigned long", "ulong", "the size of the data".to_owned());
        self.bytes("__argument0", "__argument1", 0, "the data");
    }
}
