//! The lifetimes of objects and of locals.

use super::contents::{Contents, Fill};
use super::event::{Attempt, Intent};
use super::memory::{Object, ObjectKind};
use super::step::Step;
use super::value::{ObjectId, Value};
use crate::ir::LocalId;

impl Step<'_, '_> {
    pub fn create(&mut self, kind: ObjectKind, size: Value, fill: Fill) -> ObjectId {
        let size = self.size_from(size);
        let provenance = if kind == ObjectKind::Heap { self.new_provenance() } else { None };
        self.state.memory.add(Object { provenance, ..Object::new(kind, size, fill, self.state.clock) })
    }

    fn size_from(&mut self, size: Value) -> Value {
        let size = self.number(size, self.pointer_bits());
        self.range(size, self.pointer_bits()).as_constant().map_or(size, |size| Value::Int(size as u64))
    }

    /// The object of a local. Naming one whose declaration was jumped over begins its lifetime.
    pub fn local(&mut self, local: LocalId) -> ObjectId {
        match self.frame().locals[local] {
            Some(object) if self.state.memory[object].is_alive() => object,
            Some(object) => {
                let fresh = self.begin(local, None);
                // Its pointers have not been overwritten yet.
                self.state.memory[fresh].contents = self.state.memory[object].contents.clone();
                self.state.memory.kill(object, self.state.clock);
                fresh
            }
            None => self.begin(local, None),
        }
    }

    pub fn enter(&mut self, local: LocalId, size: Option<Value>) -> Attempt {
        self.discard(local)?;
        self.begin(local, size);
        Ok(())
    }

    /// A named local keeps blocks reachable until its frame is popped, in scope or not.
    pub fn leave(&mut self, local: LocalId) -> Attempt {
        let Some(id) = self.frame().locals[local] else { return Ok(()) };
        self.dissolve_arrays(id, 0..u64::MAX)?;
        let is_named = self.machine.program.body(self.frame().function).locals[local].name.is_some();
        let mut kept = Contents::new(Fill::Uninit);
        if is_named && self.machine.tracks_blocks() {
            let fields = self.state.memory[id].contents.variable_fields();
            fields
                .filter(|field| field.value.object().is_some() || field.value.is_hidden())
                .for_each(|field| kept.set(*field));
        }
        if kept.weight() == 0 {
            return self.discard(local);
        }
        self.state.memory.kill(id, self.state.clock);
        self.state.memory[id].contents = kept;
        Ok(())
    }

    fn begin(&mut self, local: LocalId, size: Option<Value>) -> ObjectId {
        let program = self.machine.program;
        let mut object =
            Object::of_local(program, &program.body(self.frame().function).locals[local], self.state.clock);
        object.size = size.map_or(object.size, |size| self.size_from(size));
        let object = self.state.memory.add(object);
        self.frame_mut().locals[local] = Some(object);
        object
    }

    fn discard(&mut self, local: LocalId) -> Attempt {
        if let Some(object) = self.frame().locals[local] {
            self.open_fields(object, 0..u64::MAX, Intent::Discard)?;
            self.state.memory.kill(object, self.state.clock);
            self.frame_mut().locals[local] = None;
        }
        Ok(())
    }
}
