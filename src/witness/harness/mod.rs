//! A C file that, linked with the program, feeds it the run's inputs, so that AddressSanitizer shows the violation.

mod command;
mod world;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::Witness;
use crate::ir::FunctionId;
use crate::outcome::{Input, InputSource, Number, ViolationKind};
use crate::report::printable;
use crate::settings::Property;
use command::EXPOSED_ENTRY;
use world::World;

const NONDET_PREFIX: &str = "__VERIFIER_nondet_";
const VALUES_PER_LINE: usize = 16;

const PRELUDE: &str = "#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

/* The next of an array's values, and 0 after the last. */
#define NEXT(values, used) (used < sizeof values / sizeof *values ? values[used++] : 0)
";

const ASSUME: &str = "
__attribute__((weak)) void __VERIFIER_assume(int condition) {
    if (!condition) _Exit(0);
}
";

const CHECK_LEAKS_ON_ABORT: &str = "
void __lsan_do_leak_check(void);

static void check_leaks(int signal) {
    __lsan_do_leak_check();
    _Exit(128 + signal);
}

/* Leaks count when the program aborts too, and the buffer of stdout is not one. */
__attribute__((constructor)) static void watch_leaks(void) {
    signal(SIGABRT, check_leaks);
    setvbuf(stdout, NULL, _IONBF, 0);
}
";

const GUARD_EMPTY_BLOCKS: &str = "
void *__interceptor_malloc(size_t), __asan_poison_memory_region(const volatile void *, size_t);

/* The sanitizer gives a block of no bytes one that may be used. */
__attribute__((weak, no_sanitize_address)) void *malloc(size_t size) {
    void *block = __interceptor_malloc(size);
    if (block && !size) __asan_poison_memory_region(block, 1);
    return block;
}
";

/// The allocation functions that can fail: name, parameters and arguments.
const ALLOCATORS: [(&str, &str, &str); 3] = [
    ("malloc", "size_t size", "size"),
    ("calloc", "size_t count, size_t size", "count, size"),
    ("realloc", "void *block, size_t size", "block, size"),
];

impl Witness<'_> {
    /// The harness that is to be saved as `path`.
    pub fn harness(&self, path: &Path) -> String {
        let (world, queues) = (World::of(self.program, &self.run.inputs), self.inputs_by_function());
        let mut c = self.heading(path) + if world.is_empty() { "" } else { "#define _GNU_SOURCE\n" };
        c += &(PRELUDE.to_owned() + &self.sanitizer_options());
        c.extend(queues.iter().map(|(name, (function, inputs))| self.input_function(name, *function, inputs)));
        if self.run.block.as_ref().is_some_and(|block| block.size == 0) && !queues.contains_key("malloc") {
            c += GUARD_EMPTY_BLOCKS;
        }
        c + &world.definitions() + &self.stand_ins(&queues.into_keys().collect()) + &self.start(&world)
    }

    fn heading(&self, path: &Path) -> String {
        let in_comment = |text: &str| printable(text).replace("*/", "*\\/").replace("/*", "/\\*");
        let caveat = if self.run.inputs.iter().any(|input| input.source == InputSource::Uninitialised) {
            " *\n * The run also depends on uninitialised memory, which this file cannot set.\n"
        } else {
            ""
        };
        format!(
            "/* Inputs on which the program violates {}: {}.\n *\n *     {} && ./a.out\n{caveat} */\n",
            self.run.kind.name(),
            in_comment(&self.run.description),
            in_comment(&self.build_command(path)),
        )
    }

    fn sanitizer_options(&self) -> String {
        let mut options = "detect_stack_use_after_return=1:handle_abort=1:allocator_may_return_null=1".to_owned();
        if self.run.inputs.iter().any(|input| input.source == InputSource::AddressReused && input.value != 0) {
            options += ":quarantine_size_mb=0:thread_local_quarantine_size_kb=0";
        }
        let options_of = |tool, options: &str| {
            format!("\nconst char *__{tool}_default_options(void) {{\n    return \"{options}\";\n}}\n")
        };
        let leaks = |options| options_of("lsan", options) + CHECK_LEAKS_ON_ABORT;
        options_of("asan", &options)
            + &match self.run.kind {
                ViolationKind::MemTrack => leaks("use_stacks=0:use_registers=0"),
                ViolationKind::MemCleanup => leaks("use_stacks=0:use_registers=0:use_globals=0"),
                ViolationKind::Deref | ViolationKind::Free | ViolationKind::UnreachCall => String::new(),
            }
    }

    /// Each function has its own queue, so that the order in which a compiler evaluates operands matters less.
    fn inputs_by_function(&self) -> BTreeMap<&str, (FunctionId, Vec<&Input>)> {
        let mut queues = BTreeMap::new();
        for input in &self.run.inputs {
            let function = match input.source {
                InputSource::Nondet(function)
                | InputSource::NondetByte(function)
                | InputSource::AllocationFails(function) => function,
                // The results of the other functions follow from the world.
                InputSource::Library(function)
                    if self.name_of(function).contains("rand") && !self.program.is_library(function) =>
                {
                    function
                }
                _ => continue,
            };
            queues.entry(self.name_of(function)).or_insert((function, Vec::new())).1.push(input);
        }
        queues
    }

    fn input_function(&self, name: &str, function: FunctionId, inputs: &[&Input]) -> String {
        let declaration = &self.program.functions[function].declaration;
        let values = value_array(inputs);
        match inputs[0].source {
            InputSource::NondetByte(_) => format!(
                "\nvoid {name}(void *block, size_t size) {{\n{values}    \
                 for (size_t i = 0; i < size; i++) ((unsigned char *)block)[i] = NEXT(values, used);\n}}\n"
            ),
            InputSource::AllocationFails(_) => failing_allocator(name, &values).unwrap_or_default(),
            _ => {
                // A pointer needs a cast, which would spoil a floating-point value or a wide integer.
                let returns_pointer = declaration.split(name).next().is_some_and(|result| result.contains('*'));
                let cast = if returns_pointer { "(void *)(size_t)" } else { "" };
                format!("\n{declaration} {{\n{values}    return {cast}NEXT(values, used);\n}}\n")
            }
        }
    }

    /// Weak definitions of what the program may leave undefined and the run takes no value from. The sources are
    /// searched because code that the entry function cannot reach must link too.
    fn stand_ins(&self, defined: &BTreeSet<&str>) -> String {
        let texts = self.program.sources.iter().map(|source| &source.text);
        let words = texts.flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
        let error_function = match &self.task.property {
            Property::UnreachCall { error_function } => error_function,
            Property::MemSafety | Property::MemCleanup => "reach_error",
        };
        let wanted = words.filter(|word| word.starts_with("__VERIFIER_") || *word == error_function);
        let stand_in = |name: &str| match name {
            "__VERIFIER_assume" => Some(ASSUME.to_owned()),
            "__VERIFIER_nondet_memory" => Some(weak(&format!("void {name}(void *block, size_t size)"), "return;")),
            _ if name == error_function || name == "__VERIFIER_error" => {
                Some(weak(&format!("void {name}(void)"), "abort();"))
            }
            _ => name.starts_with(NONDET_PREFIX).then(|| weak(&format!("long long {name}(void)"), "return 0;")),
        };
        BTreeSet::from_iter(wanted).difference(defined).copied().filter_map(stand_in).collect()
    }

    /// Makes the first call, unless that is one of `main` with any arguments.
    fn start(&self, world: &World) -> String {
        let entry = self.name_of(self.program.entry);
        let (declaration, call) = match (self.program.driver, world.argument_count) {
            (Some(driver), _) => (self.program.sources[driver].text.clone(), format!("{entry}()")),
            (None, Some(count)) => {
                (format!("int {entry}();\nextern char **environ;\n"), format!("{entry}({count}, arguments(), environ)"))
            }
            (None, None) if entry == "main" => return String::new(),
            (None, None) => (format!("void {entry}();\n"), format!("{entry}()")),
        };
        let main = if entry == "main" { String::new() } else { weak("int main(void)", "return 0;") };
        let chosen = self.name_of(self.program.chosen_entry);
        let renaming = if self.program.is_entry_static {
            format!("#undef {chosen}\n#define {chosen} {EXPOSED_ENTRY}\n")
        } else {
            String::new()
        };
        format!(
            "\n{renaming}{declaration}\n__attribute__((constructor)) static void enter(void) {{\n    {call};\n    exit(0);\n}}\n{main}"
        )
    }
}

fn weak(declaration: &str, body: &str) -> String {
    format!("\n__attribute__((weak)) {declaration} {{\n    {body}\n}}\n")
}

/// Replaces an allocation function by one that fails where `values` has a 1.
fn failing_allocator(name: &str, values: &str) -> Option<String> {
    let (name, parameters, arguments) =
        ALLOCATORS.into_iter().find(|(known, ..)| *known == name.trim_start_matches("__builtin_"))?;
    Some(format!(
        "
void *__interceptor_{name}({parameters});

/* Fails where `values` has a 1. Calls from inside the C library do not count. */
__attribute__((no_sanitize_address)) void *{name}({parameters}) {{
{values}    extern char __executable_start, __etext;
    char *caller = __builtin_return_address(0);
    if (&__executable_start <= caller && caller < &__etext && NEXT(values, used)) return NULL;
    return __interceptor_{name}({arguments});
}}
"
    ))
}

/// Declares `values` and the count of those `used`.
fn value_array(inputs: &[&Input]) -> String {
    let element = match (inputs[0].number(), inputs[0].bits) {
        (Number::Float(_), _) => "double",
        (_, 128) => "unsigned __int128",
        (Number::Signed(_), _) => "long long",
        (Number::Unsigned(_), _) => "unsigned long long",
    };
    let values = array(inputs.iter().map(|input| literal(input.number())));
    format!("    static const {element} values[] = {values};\n    static size_t used;\n")
}

/// An initialiser.
fn array(elements: impl Iterator<Item = String>) -> String {
    let lines: Vec<String> = Vec::from_iter(elements).chunks(VALUES_PER_LINE).map(|line| line.join(", ")).collect();
    format!("{{{}}}", lines.join(",\n        "))
}

fn literal(number: Number) -> String {
    let wide = |bits: u128| format!("(unsigned __int128){}u << 64 | {}u", bits >> 64, bits as u64);
    match number {
        Number::Float(value) if value.is_nan() => "__builtin_nan(\"\")".to_owned(),
        Number::Float(value) if value.is_infinite() => format!("{:?} * __builtin_inf()", value.signum()),
        Number::Signed(value) if value == i64::MIN.into() => format!("{} - 1", value + 1),
        Number::Signed(value) if i64::try_from(value).is_err() => wide(value as u128),
        Number::Unsigned(value) if u64::try_from(value).is_err() => wide(value),
        Number::Unsigned(value) if i64::try_from(value).is_err() => format!("{value}u"),
        _ => number.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extreme_values_are_valid_c() {
        assert_eq!(literal(Number::Signed(i64::MIN.into())), "-9223372036854775807 - 1");
        assert_eq!(literal(Number::Unsigned(u64::MAX.into())), "18446744073709551615u");
        assert_eq!(literal(Number::Unsigned((3 << 64) + 5)), "(unsigned __int128)3u << 64 | 5u");
        assert_eq!(literal(Number::Float(f64::NEG_INFINITY)), "-1.0 * __builtin_inf()");
    }
}
