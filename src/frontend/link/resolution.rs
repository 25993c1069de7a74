//! Decides which definition each name stands for, by the rules of GCC and the GNU linker.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::object::{Binding, Definition, Item, Object, Role};
use crate::frontend::{Fallible, invalid};
use crate::id::{IdVec, id_type};
use crate::ir::Program;
use crate::source::Sources;

id_type!(ObjectId);
pub type Objects = IdVec<ObjectId, Object>;
pub type Place = (ObjectId, Item);

/// In the library, a function whose name has this prefix defines the one without.
pub const OWN_PREFIX: &str = "__own_";

/// The functions of a program that glibc calls in place of its own.
const REPLACEABLE: [&str; 4] = ["malloc", "calloc", "realloc", "free"];
/// The models that allocate by themselves, and so cannot call those.
const ALLOCATING_MODELS: [&str; 5] = ["strdup", "__strdup", "strndup", "asprintf", "vasprintf"];

pub struct Resolution {
    /// For the items that stand for another.
    targets: FxHashMap<Place, Place>,
    /// The items that no run can use, and why.
    pub failures: Vec<(Place, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    Inline,
    Weak,
    Common,
    Strong,
}

#[derive(Clone, Copy)]
struct Candidate<'o> {
    place: Place,
    binding: &'o Binding,
    strength: Strength,
    role: Role,
}

type Table<'o> = FxHashMap<&'o str, Candidate<'o>>;

struct Resolver<'o> {
    objects: &'o Objects,
    sources: &'o Sources,
    /// The definitions in each object.
    own: IdVec<ObjectId, Table<'o>>,
    exported: Table<'o>,
    library: Table<'o>,
    /// A second definition in a database, which is an error only if the symbol is used.
    rivals: Table<'o>,
    assembly_words: FxHashSet<&'o String>,
    /// The first declaration of each function and each variable that has no definition.
    undefined: FxHashMap<(&'o str, bool), Place>,
}

impl Resolution {
    pub fn new(objects: &Objects, sources: &Sources) -> Fallible<Self> {
        let own = objects.enumerate().map(|(id, object)| definitions(id, object)).collect::<Fallible<_>>()?;
        let [exported, library, rivals] = [(); 3].map(|()| Table::default());
        let assembly_words = objects.iter().flat_map(|object| &object.assembly_words).collect();
        let mut resolver = Resolver {
            objects,
            sources,
            own,
            exported,
            library,
            rivals,
            assembly_words,
            undefined: FxHashMap::default(),
        };
        objects.ids().try_for_each(|id| resolver.export(id))?;
        let mut resolution = Self { targets: FxHashMap::default(), failures: Vec::new() };
        for (id, object) in objects.enumerate() {
            let mentioned = object.mentioned();
            for &(item, ref binding) in &object.bindings {
                let (place, is_used) = ((id, item), mentioned.contains(&item));
                let definition = resolver.definition_of(place, binding, is_used)?;
                let key = (binding.symbol.as_str(), item.is_function());
                let target = definition.unwrap_or_else(|| *resolver.undefined.entry(key).or_insert(place));
                if target != place {
                    resolution.targets.insert(place, target);
                }
                let missing =
                    || (is_used && definition.is_none()).then(|| resolver.why_needed(item, binding)).flatten();
                resolution.failures.extend(binding.failure.clone().or_else(missing).map(|why| (place, why)));
            }
        }
        Ok(resolution)
    }

    pub fn target(&self, place: Place) -> Place {
        self.targets.get(&place).copied().unwrap_or(place)
    }

    pub fn is_kept(&self, place: Place) -> bool {
        !self.targets.contains_key(&place)
    }

    /// The library's functions lose their prefix, and the error function is known by that name among all of its own.
    pub fn name(&self, objects: &mut Objects, error_function: Option<&str>) {
        let mut names = Vec::new();
        for (id, object) in objects.enumerate() {
            for &(item, ref binding) in &object.bindings {
                let Item::Function(function) = item else { continue };
                let own = object.functions[function].name.as_str();
                let plain = own.strip_prefix(OWN_PREFIX).filter(|_| object.role == Role::Library);
                let name = error_function.filter(|&name| name == own || name == binding.symbol).or(plain);
                names.extend(name.map(|name| (self.target((id, item)), name.to_owned())));
            }
        }
        for ((object, item), name) in names {
            if let Item::Function(function) = item {
                objects[object].functions[function].name = name;
            }
        }
    }
}

/// The symbols that an object defines, with aliases followed.
fn definitions(id: ObjectId, object: &Object) -> Fallible<Table<'_>> {
    let mut table = Table::default();
    for &(item, ref binding) in &object.bindings {
        let strength = match binding.definition {
            Definition::Absent => continue,
            Definition::Inline => Strength::Inline,
            _ if binding.is_weak => Strength::Weak,
            Definition::Tentative { is_common } if is_common || object.has_common_variables => Strength::Common,
            _ => Strength::Strong,
        };
        let candidate = Candidate { place: (id, item), binding, strength, role: object.role };
        if table.insert(&binding.symbol, candidate).is_some() {
            return invalid(binding.location, format!("the symbol `{}` is defined twice", binding.symbol));
        }
    }
    let mut resolved = Vec::new();
    for &(item, ref alias) in object.bindings.iter().filter(|(_, each)| matches!(each.definition, Definition::Alias(_)))
    {
        let next = |each: &&Candidate| match &each.binding.definition {
            Definition::Alias(target) => table.get(target.as_str()),
            _ => None,
        };
        let end = std::iter::successors(table.get(alias.symbol.as_str()), next).take(table.len()).last();
        match end.filter(|end| !matches!(end.binding.definition, Definition::Alias(_))) {
            Some(end) if end.place.1.is_function() == item.is_function() => resolved.push((&alias.symbol, end.place)),
            _ => {
                return invalid(
                    alias.location,
                    format!("`{}` is an alias of nothing that this file defines", alias.symbol),
                );
            }
        }
    }
    for (symbol, place) in resolved {
        table.entry(symbol).and_modify(|alias| alias.place = place);
    }
    Ok(table)
}

impl<'o> Resolver<'o> {
    fn export(&mut self, id: ObjectId) -> Fallible<()> {
        let objects = self.objects;
        for (_, binding) in objects[id].bindings.iter().filter(|(_, binding)| binding.is_exported()) {
            let (symbol, new) = (binding.symbol.as_str(), self.own[id][binding.symbol.as_str()]);
            if new.role == Role::Library {
                self.library.insert(symbol.strip_prefix(OWN_PREFIX).unwrap_or(symbol), new);
                continue;
            }
            // Of common variables, the largest counts.
            let rank = |each: Candidate| match (each.strength, each.place) {
                (Strength::Common, (id, Item::Global(global))) => {
                    (each.strength, objects[id].globals[global].size, None)
                }
                _ => (each.strength, 0, Some(Reverse(each.role))),
            };
            match self.exported.get(symbol).copied() {
                Some(old) if rank(old) > rank(new) => {}
                Some(old) if rank(old) == rank(new) => match (new.strength, new.role) {
                    (Strength::Strong, Role::Named) => return self.clash(old, new, ""),
                    (Strength::Strong, _) => _ = self.rivals.entry(symbol).or_insert(new),
                    _ => {}
                },
                _ => {
                    self.rivals.remove(symbol);
                    self.exported.insert(symbol, new);
                }
            }
        }
        Ok(())
    }

    fn clash<T>(&self, first: Candidate, second: Candidate, advice: &str) -> Fallible<T> {
        let (Binding { symbol, location, .. }, here) = (first.binding, second.binding.location);
        let (path, line) = (self.sources[location.file].path.display(), location.line);
        if *location == here {
            return invalid(here, format!("`{symbol}` is defined twice: two of the program's files include this line"));
        }
        invalid(here, format!("`{symbol}` is defined twice: here and at {path}:{line}{advice}"))
    }

    fn definition_of(&self, (id, item): Place, binding: &Binding, is_used: bool) -> Fallible<Option<Place>> {
        let (symbol, role) = (binding.symbol.as_str(), self.objects[id].role);
        let fits = |each: &&Candidate| each.place.1.is_function() == item.is_function();
        let (own, exported) = (self.own[id].get(symbol), self.exported.get(symbol));
        // A file of a database keeps to its own definition, unless a named file replaces that.
        let is_replaced = exported.is_some_and(|each| each.role == Role::Named) || role == Role::Library;
        let found = match (own, exported) {
            (Some(own), _) if own.binding.is_internal || own.strength == Strength::Strong && !is_replaced => own,
            _ if binding.is_internal => return Ok(None),
            (_, Some(exported)) if role < Role::Driver => match self.rivals.get(symbol).filter(|_| is_used) {
                Some(&rival) => return self.clash(*exported, rival, "; name the file that belongs to the program"),
                None => exported,
            },
            (None, _) if role == Role::Driver && self.entry_named(symbol).is_some() => {
                return Ok(self.entry_named(symbol));
            }
            (_, Some(exported)) if role == Role::Driver && !symbol.starts_with("__") => exported,
            (_, Some(exported)) if fits(&exported) && (!item.is_function() || REPLACEABLE.contains(&symbol)) => {
                exported
            }
            (Some(own), _) => own,
            (None, _) => {
                // Where the library defines a function, its builtin is the interpreter's model.
                let from_library = self.library.get(Program::plain_name(symbol)).filter(fits);
                let is_model = |each: &&Candidate| each.place.0 == id && symbol.starts_with("__builtin_");
                return Ok(from_library.filter(|each| !is_model(each)).map(|each| each.place));
            }
        };
        if fits(&found) {
            return Ok(Some(found.place));
        } else if !is_used {
            return Ok(Some((id, item)));
        }
        let (other, location) = (if item.is_function() { "variable" } else { "function" }, found.binding.location);
        let (path, line) = (self.sources[location.file].path.display(), location.line);
        invalid(binding.location, format!("`{symbol}` is defined as a {other} at {path}:{line}"))
    }

    /// A driver may call a static function.
    fn entry_named(&self, symbol: &str) -> Option<Place> {
        self.objects.enumerate().find_map(|(id, object)| {
            let item = Item::Function(object.entry.as_ref().filter(|entry| entry.name == symbol)?.function);
            let (_, binding) = object.bindings.iter().find(|&&(each, _)| each == item)?;
            self.definition_of((id, item), binding, false).ok()?
        })
    }

    /// Why runs cannot go on without a definition. Otherwise a function may have a model, and a variable has any value.
    fn why_needed(&self, item: Item, binding: &Binding) -> Option<String> {
        let (symbol, kind) = (&binding.symbol, if item.is_function() { "function" } else { "variable" });
        let is_from_linker = ["__start_", "__stop_"].iter().any(|prefix| symbol.starts_with(prefix));
        if binding.is_weak {
            Some(format!("the weak {kind} `{symbol}`, which is not defined"))
        } else if binding.lacks_size {
            Some(format!("the `extern` array `{symbol}`, whose length is unknown"))
        } else if is_from_linker || self.assembly_words.contains(symbol) {
            Some(format!("the {kind} `{symbol}`, which assembly or the linker defines"))
        } else if ALLOCATING_MODELS.contains(&Program::plain_name(symbol)) {
            let own = REPLACEABLE.iter().find(|&name| self.exported.contains_key(name))?;
            Some(format!("`{symbol}` in a program that defines its own `{own}`"))
        } else {
            None
        }
    }
}
