//! Stand-ins for the functions that read text from a stream. They take the run's values in the order in which the
//! library's models draw them.

/// `next_fgets` gives the length of a line, and then its characters.
const FGETS: &str = "
char *fgets(char *line, int size, FILE *stream) {
    long long length = next_fgets();
    if (length == 0 || length >= size) return NULL;
    for (long long i = 0; i < length; i++) line[i] = next_fgets();
    line[length] = 0;
    return line;
}
";

/// What the stand-ins for `scanf` and `fscanf` share.
pub const SCAN: &str = include_str!("scan.c");

/// glibc has versions of the `scanf` family for several editions of C.
const EDITIONS: [&str; 3] = ["", "__isoc99_", "__isoc23_"];

/// The name without the prefix of an edition.
pub fn plain_name(name: &str) -> &str {
    EDITIONS.iter().rev().find_map(|edition| name.strip_prefix(edition)).unwrap_or(name)
}

pub fn needs_scan(name: &str) -> bool {
    matches!(name, "scanf" | "fscanf")
}

/// `None` if the function reads no text. `values` declares its inputs.
pub fn stand_in(name: &str, values: &str) -> Option<String> {
    let definition = match name {
        "fgets" => FGETS.to_owned(),
        "scanf" => scanner(name, "const char *format, ..."),
        "fscanf" => scanner(name, "FILE *stream, const char *format, ..."),
        _ => return None,
    };
    Some(format!("\nstatic long long next_{name}(void) {{\n{values}    return NEXT(values, used);\n}}\n{definition}"))
}

fn scanner(name: &str, parameters: &str) -> String {
    let alias = |edition| {
        let symbol = format!("{edition}{name}");
        format!("int as_{symbol}({parameters}) __asm__(\"{symbol}\") __attribute__((alias(\"own_{name}\")));\n")
    };
    format!(
        "
static int own_{name}({parameters}) {{
    va_list targets;
    va_start(targets, format);
    int assigned = scan(next_{name}, format, targets);
    va_end(targets);
    return assigned;
}}
{}",
        EDITIONS.map(alias).concat()
    )
}
