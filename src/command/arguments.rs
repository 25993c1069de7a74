//! The command's options, and the task that they describe.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueHint, value_parser};
use clap_complete::Shell;

use super::quantities::{parse_seconds, parse_size};
use crate::settings::{DataModel, EngineChoice, Folding, ForestOptions, Property};
use crate::source::{InputError, refusal};
use crate::task::{Database, Specification, Task, TaskDefinition};

const ANALYSIS: &str = "Analysis";
const OUTPUT: &str = "Output";

/// Proves a C program memory safe, or finds a run on which it is not
#[derive(Debug, Parser)]
#[command(
    name = "weald",
    version,
    override_usage = "weald [OPTIONS] <FILE.c | FILE.i>...\n       weald [OPTIONS] <TASK.yml>\n       weald [OPTIONS] --compile-commands <FILE> [FILE.c]...",
    args_override_self = true,
    after_help = "The last line of output is TRUE, FALSE(<property>) or UNKNOWN, and the exit code is 0, 10 or 20.\n\
                  Input that cannot be read gives exit code 2."
)]
pub struct Arguments {
    /// The C files of a program (.c or .i), or one task definition (.yml)
    #[arg(value_name = "FILE", required_unless_present_any = ["compile_commands", "completions", "manual"])]
    files: Vec<PathBuf>,

    /// Take further files, and the flags of each, from a compile_commands.json
    #[arg(long, value_name = "FILE")]
    compile_commands: Option<PathBuf>,

    /// Start at this function, with any numbers and strings as its arguments [default: main]
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other)]
    entry: Option<String>,

    /// valid-memsafety (the default), parts of it such as valid-deref,valid-free, valid-memcleanup, unreach-call, or a .prp file
    #[arg(long)]
    property: Option<PathBuf>,

    /// ILP32 or LP64 [default: the task definition's, or LP64]
    #[arg(long, value_name = "MODEL", value_parser = DataModel::from_name)]
    data_model: Option<DataModel>,

    /// Let malloc, calloc and realloc return NULL
    #[arg(long)]
    allocation_may_fail: bool,

    /// Consider only runs that never hold more in allocated blocks, such as 1GiB [default: the address space]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    heap_limit: Option<u64>,

    /// Look for included files here too
    #[arg(short = 'I', value_name = "DIR")]
    include_dirs: Vec<PathBuf>,

    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    defines: Vec<String>,

    /// CPU time of all processes
    #[arg(long, value_name = "SECONDS", default_value = "900", value_parser = parse_seconds, help_heading = ANALYSIS)]
    pub time_limit: Duration,

    /// Bytes, or such as 4GB [default: three quarters of the machine's memory]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = ANALYSIS)]
    pub memory_limit: Option<u64>,

    /// How many threads a long analysis may use [default: the machine's cores]
    #[arg(long, value_name = "N", help_heading = ANALYSIS)]
    jobs: Option<NonZeroUsize>,

    /// Forest automata, exact exploration of paths, or both
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES), help_heading = ANALYSIS)]
    engine: EngineChoice,

    /// The height at which the abstraction starts
    #[arg(long, value_name = "N", default_value_t = ForestOptions::default().height)]
    #[arg(value_parser = value_parser!(u8).range(1..), help_heading = ANALYSIS)]
    height: u8,

    /// Abstract each forest automaton alone, not with those already stored
    #[arg(long, help_heading = ANALYSIS)]
    no_sfa: bool,

    /// When a knot is folded into a known box
    #[arg(long, value_name = "TEST", default_value = "inclusion")]
    #[arg(value_parser = one_of(FOLDINGS), help_heading = ANALYSIS)]
    folding: Folding,

    /// Where witness.graphml and witness.yml go [default: the current folder]
    #[arg(long, value_name = "DIR", help_heading = OUTPUT)]
    pub witness_dir: Option<PathBuf>,

    /// Write no witness
    #[arg(long, help_heading = OUTPUT)]
    pub no_witness: bool,

    /// Write C that makes the compiled program take the faulty run
    #[arg(long, value_name = "FILE.c", help_heading = OUTPUT)]
    pub harness: Option<PathBuf>,

    /// Write the findings in SARIF 2.1.0, for code scanning
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub sarif: Option<PathBuf>,

    /// Write Graphviz pictures of learnt boxes, loop invariants and the faulty heap
    #[arg(long, value_name = "DIR", help_heading = OUTPUT)]
    pub draw: Option<PathBuf>,

    /// Print the report as one JSON object
    #[arg(long, help_heading = OUTPUT)]
    pub json: bool,

    /// Add the engines' counts and times to the report
    #[arg(long, help_heading = OUTPUT)]
    pub stats: bool,

    /// Print the script that completes this command's options in a shell
    #[arg(long, value_name = "SHELL", exclusive = true, help_heading = OUTPUT)]
    pub completions: Option<Shell>,

    /// Print the manual page, in roff
    #[arg(long, exclusive = true, help_heading = OUTPUT)]
    pub manual: bool,

    /// Lets tests reach a stage of the forest engine that an earlier one would forestall.
    #[arg(long, hide = true)]
    only_stage: Option<usize>,

    /// Lets tests lead a faulty program through every refinement of the forest engine.
    #[arg(long, hide = true)]
    no_confirmation: bool,
}

const ENGINES: &[(&str, EngineChoice)] =
    &[("auto", EngineChoice::Auto), ("forest", EngineChoice::Forest), ("paths", EngineChoice::Paths)];
const FOLDINGS: &[(&str, Folding)] = &[("inclusion", Folding::Inclusion), ("equivalence", Folding::Equivalence)];

fn one_of<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(|given| {
        choices.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("not a possible value")
    })
}

/// What the user asks for.
pub enum Request {
    Verify(Box<Task>),
    /// A property that Weald does not decide, quoted.
    UnsupportedProperty(String),
}

impl Arguments {
    /// The files named for reading.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().chain(&self.property).chain(&self.compile_commands).map(PathBuf::as_path)
    }

    /// The C files that are named, directly or by a task definition, or else those of the database.
    pub fn candidates_for_entry(&self) -> Vec<PathBuf> {
        let named = self.definition().ok().flatten().map_or_else(|| self.files.clone(), |definition| definition.files);
        match self.compile_commands.as_deref().filter(|_| named.is_empty()).map(Database::read) {
            Some(Ok(database)) => database.units().map(|unit| unit.path.clone()).collect(),
            _ => named,
        }
    }

    /// Reads the task definition and the property file. The task's limits are left for the worker to set.
    pub fn request(&self) -> Result<Request, InputError> {
        let definition = self.definition()?;
        let database = self.compile_commands.as_deref().map(Database::read).transpose()?;
        let mut files = definition.as_ref().map_or(&self.files, |definition| &definition.files).iter();
        let first = files.next().or(database.as_ref().map(|database| &database.path));
        let mut task = Task::new(first.expect("a file or a database is required"));
        task.other_files = files.cloned().collect();
        match self.specification(definition.as_ref())? {
            Specification::Supported { property, checks, entry } => {
                (task.property, task.checks, task.entry) = (property, checks, self.entry.clone().unwrap_or(entry));
            }
            Specification::Unsupported(formulas) => {
                // A missing program is the more pressing news.
                crate::source::read(&task.program)?;
                return Ok(Request::UnsupportedProperty(formulas));
            }
        }
        let described = definition.and_then(|it| it.data_model).or(database.as_ref().and_then(|it| it.data_model));
        Ok(Request::Verify(Box::new(Task {
            data_model: self.data_model.or(described).unwrap_or(task.data_model),
            database,
            include_dirs: self.include_dirs.clone(),
            defines: self.defines.clone(),
            allocation_may_fail: self.allocation_may_fail,
            heap_limit: self.heap_limit,
            jobs: self.jobs,
            engine: self.engine,
            forest: ForestOptions {
                height: self.height,
                abstract_sets: !self.no_sfa,
                folding: self.folding,
                draw: self.draw.is_some(),
                confirms: !self.no_confirmation,
                only_stage: self.only_stage,
            },
            ..task
        })))
    }

    fn definition(&self) -> Result<Option<TaskDefinition>, InputError> {
        let is_database = |path: &&PathBuf| path.extension().is_some_and(|extension| extension == "json");
        if let Some(path) = self.files.iter().find(is_database) {
            return Err(refusal(path, "a compilation database must follow --compile-commands"));
        }
        match self.files.iter().find(|path| TaskDefinition::is_named_like_one(path)) {
            Some(path) if self.files.len() > 1 => Err(refusal(path, "a task definition must be the only file named")),
            path => path.map(|path| TaskDefinition::read(path)).transpose(),
        }
    }

    fn specification(&self, definition: Option<&TaskDefinition>) -> Result<Specification, InputError> {
        let named = self.property.as_deref().and_then(Path::to_str).and_then(Specification::named);
        match (&self.property, named, definition) {
            (Some(file), None, _) if file.extension().is_none() && !file.exists() => Err(refusal(
                file,
                "neither a property file nor one of valid-memsafety, valid-memcleanup, unreach-call, nor a list of \
                     valid-deref, valid-free and valid-memtrack with commas between them",
            )),
            (Some(file), None, _) => Specification::read(file),
            (_, named, Some(definition)) => definition.specification(named),
            (_, named, None) => Ok(named.unwrap_or(Specification::by_default(Property::MemSafety))),
        }
    }
}
