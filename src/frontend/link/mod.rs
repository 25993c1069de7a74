//! Joins objects into one program, and then does what needs the whole of it.

pub mod jumps;
mod resolution;
mod startup;

use rustc_hash::{FxHashMap, FxHashSet};

use super::object::{Hook, Item, Object};
use super::{Fallible, Fault, Request};
use crate::id::IdVec;
use crate::ir::{FunctionId, GlobalId, Instruction, Layout, LayoutId, Op, Operand, Pc, Program};
use crate::source::Sources;
pub use resolution::OWN_PREFIX;
use resolution::{ObjectId, Objects, Place, Resolution};

/// The symbols that the objects use and do not define.
pub fn undefined(objects: &[Object]) -> Vec<String> {
    let bindings = objects.iter().flat_map(|object| &object.bindings).map(|(_, binding)| binding);
    let defined: FxHashSet<&str> =
        bindings.filter(|each| each.is_exported()).map(|each| each.symbol.as_str()).collect();
    let mut symbols = Vec::new();
    for object in objects {
        let mentioned = object.mentioned();
        let used = object.bindings.iter().filter(|(item, binding)| !binding.is_internal && mentioned.contains(item));
        let used = used.map(|(_, binding)| &binding.symbol).filter(|symbol| !defined.contains(symbol.as_str()));
        symbols.extend(used.cloned());
    }
    symbols
}

/// Gives the program without what is known of its sources.
pub fn run(objects: Vec<Object>, sources: &Sources, request: &Request) -> Fallible<Program> {
    let mut objects = Objects::from(objects);
    let resolution = Resolution::new(&objects, sources)?;
    resolution.name(&mut objects, request.error_function);
    let numbers = number(&objects, &resolution);
    let new_item = |place: Place| numbers[&resolution.target(place)];
    let new_function = |object, function| match new_item((object, Item::Function(function))) {
        Item::Function(function) => function,
        Item::Global(_) => unreachable!("a function is bound to a function"),
    };
    // A driver comes after the function that it calls.
    let entries =
        objects.enumerate().filter_map(|(id, object)| Some(new_function(id, object.entry.as_ref()?.function)));
    let entries: Vec<_> = entries.collect();
    let entry = *entries.last().expect("an entry function");
    let mut program = Program { chosen_entry: entries[0], ..Program::empty(request.data_model, entry) };
    let (mut known_layouts, mut hooks, mut stop) = (FxHashMap::default(), startup::Hooks::default(), None);
    for (id, object) in objects.ids().zip(objects) {
        let layouts = add_layouts(&mut program, object.layouts, &mut known_layouts);
        let relocate = |operand: &mut Operand| match (Item::of(*operand).map(|item| new_item((id, item))), *operand) {
            (Some(Item::Global(global)), Operand::Global(_, offset)) => *operand = Operand::Global(global, offset),
            (Some(Item::Function(function)), _) => *operand = Operand::Function(function),
            _ => {}
        };
        for (old, mut function) in object.functions.ids().zip(object.functions) {
            if resolution.is_kept((id, Item::Function(old))) {
                if let Some(body) = &mut function.body {
                    body.locals.iter_mut().for_each(|local| local.layout = layouts[local.layout]);
                    for Instruction { op, .. } in body.code.iter_mut() {
                        op.change_operands(relocate);
                        if let Op::Classify { layout, .. } = op {
                            *layout = layouts[*layout];
                        }
                    }
                }
                program.functions.push(function);
            }
        }
        for (old, mut global) in object.globals.ids().zip(object.globals) {
            if resolution.is_kept((id, Item::Global(old))) {
                global.layout = layouts[global.layout];
                global.initial.iter_mut().for_each(|initial| relocate(&mut initial.value));
                program.globals.push(global);
            }
        }
        let relocated = |hook: Hook| Hook { function: new_function(id, hook.function), ..hook };
        hooks.constructors.extend(object.constructors.into_iter().map(relocated));
        hooks.destructors.extend(object.destructors.into_iter().map(relocated));
        hooks.register = hooks.register.or(object.registrar.map(|function| new_function(id, function)));
        stop = stop.or(object.stop);
    }
    startup::add(&mut program, hooks);
    stop_at_uses(
        &mut program,
        resolution.failures.iter().map(|(place, why)| (new_item(*place), why.clone())).collect(),
    );
    jumps::lower(&mut program);
    if let (Some(Fault { location, message, .. }), Some(body)) = (stop, &mut program.functions[entry].body) {
        body.code[Pc(0)] = Instruction { op: Op::Unsupported { what: message }, location, statement: location };
    }
    Ok(program)
}

/// What each item that is kept becomes in the program. Their order stays.
fn number(objects: &IdVec<ObjectId, Object>, resolution: &Resolution) -> FxHashMap<Place, Item> {
    let kept = |items: fn(&Object) -> Vec<Item>| {
        let places =
            objects.enumerate().flat_map(move |(id, object)| items(object).into_iter().map(move |item| (id, item)));
        places.filter(|&place| resolution.is_kept(place)).zip(0..)
    };
    let functions = kept(|object| object.functions.ids().map(Item::Function).collect());
    let globals = kept(|object| object.globals.ids().map(Item::Global).collect());
    let functions = functions.map(|(place, index)| (place, Item::Function(FunctionId(index))));
    functions.chain(globals.map(|(place, index)| (place, Item::Global(GlobalId(index))))).collect()
}

/// A type that looks like one of an earlier file is that type, so that its cells are of one kind.
fn add_layouts(
    program: &mut Program,
    layouts: IdVec<LayoutId, Layout>,
    known: &mut FxHashMap<Layout, LayoutId>,
) -> IdVec<LayoutId, LayoutId> {
    let first_new = program.layouts.len();
    let mut ids = IdVec::default();
    for mut layout in layouts {
        // The layout of an array's elements comes before the array's own.
        layout.arrays.iter_mut().for_each(|array| array.element = ids[array.element]);
        ids.push(known.get(&layout).copied().unwrap_or_else(|| program.layouts.push(layout)));
    }
    for (id, layout) in program.layouts.enumerate().skip(first_new) {
        known.entry(layout.clone()).or_insert(id);
    }
    ids
}

/// Stops the runs that use one of these items, or a variable that starts with its address.
fn stop_at_uses(program: &mut Program, mut failures: FxHashMap<Item, String>) {
    if failures.is_empty() {
        return;
    }
    let mut holders = FxHashMap::<_, Vec<_>>::default();
    for (id, global) in program.globals.enumerate() {
        for item in global.initial.iter().filter_map(|initial| Item::of(initial.value)) {
            holders.entry(item).or_default().push(Item::Global(id));
        }
    }
    let mut waiting: Vec<Item> = failures.keys().copied().collect();
    while let Some(item) = waiting.pop() {
        for holder in holders.remove(&item).unwrap_or_default() {
            let why = failures[&item].clone();
            failures.entry(holder).or_insert(why);
            waiting.push(holder);
        }
    }
    for body in program.functions.iter_mut().flat_map(|function| &mut function.body) {
        for Instruction { op, .. } in body.code.iter_mut() {
            if let Some(why) = op.operands().into_iter().find_map(|operand| failures.get(&Item::of(operand)?)) {
                *op = Op::Unsupported { what: why.clone() };
            }
        }
    }
}
