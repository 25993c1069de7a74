//! Violation witnesses in GraphML 1.0: a chain with an edge for each input, and a last edge into the violation.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use rustc_hash::FxHashSet;

use super::{Call, MAX_STEPS, PRODUCER, VERSION, Witness};
use crate::report::printable;
use crate::source::Location;

type Xml = Writer<Vec<u8>>;
type Data = Vec<(&'static str, String)>;

/// Each key's id, its element and its type.
const KEYS: [(&str, &str, &str); 14] = [
    ("witness-type", "graph", "string"),
    ("sourcecodelang", "graph", "string"),
    ("producer", "graph", "string"),
    ("specification", "graph", "string"),
    ("programfile", "graph", "string"),
    ("programhash", "graph", "string"),
    ("architecture", "graph", "string"),
    ("creationtime", "graph", "string"),
    ("entry", "node", "boolean"),
    ("violation", "node", "boolean"),
    ("startline", "edge", "int"),
    ("assumption", "edge", "string"),
    ("assumption.scope", "edge", "string"),
    ("assumption.resultfunction", "edge", "string"),
];

impl Witness<'_> {
    pub fn graphml(&self) -> io::Result<String> {
        let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        xml.create_element("graphml")
            .with_attribute(("xmlns", "http://graphml.graphdrawing.org/xmlns"))
            .with_attribute(("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"))
            .write_inner_content(|xml| {
                declare_keys(xml)?;
                let graph = xml.create_element("graph").with_attribute(("edgedefault", "directed"));
                graph.write_inner_content(|xml| self.write_graph(xml)).map(drop)
            })?;
        Ok(String::from_utf8(xml.into_inner()).map_err(io::Error::other)? + "\n")
    }

    fn write_graph(&self, xml: &mut Xml) -> io::Result<()> {
        write_data(xml, &self.metadata()?)?;
        let edges = self.edges();
        write_element(xml, "node", &[("id", "N0")], &[("entry", "true".to_owned())])?;
        for (index, data) in edges.iter().enumerate() {
            let (source, target) = (format!("N{index}"), format!("N{}", index + 1));
            let violation = (index + 1 == edges.len()).then(|| ("violation", "true".to_owned()));
            write_element(xml, "node", &[("id", &target)], violation.as_slice())?;
            write_element(xml, "edge", &[("source", &source), ("target", &target)], data)?;
        }
        Ok(())
    }

    fn metadata(&self) -> io::Result<Data> {
        Ok(vec![
            ("witness-type", "violation_witness".to_owned()),
            ("sourcecodelang", "C".to_owned()),
            ("producer", format!("{PRODUCER} {VERSION}")),
            ("specification", self.specification()),
            // XML 1.0 has no way to write most control characters.
            ("programfile", printable(&self.program.sources[self.main_file()].path.to_string_lossy())),
            ("programhash", self.hash_of(self.main_file())?),
            ("architecture", format!("{}bit", self.task.data_model.pointer_bits())),
            ("creationtime", self.creation_time.clone()),
        ])
    }

    fn edges(&self) -> Vec<Data> {
        let calls = Vec::from_iter(self.calls().filter(|call| self.text.is_users(call.input.location.file)));
        let unusable = self.unusable(&calls, std::iter::empty());
        // An edge tells calls of one function apart only by their lines, and one with no line matches them all.
        let edge = |call: &Call| (call.callee, self.line_of(call.input.location));
        let left_out = calls.iter().filter(|call| unusable.contains(&call.site()));
        let ambiguous: FxHashSet<_> = left_out.flat_map(|call| [edge(call), (call.callee, None)]).collect();
        let inputs = calls.iter().filter(|call| !ambiguous.contains(&edge(call))).take(MAX_STEPS).map(|call| {
            let mut data = Data::from_iter(self.start_line(call.input.location));
            data.extend(call.constraint.clone().map(|constraint| ("assumption", constraint)));
            data.push(("assumption.scope", self.name_of(call.input.caller).to_owned()));
            data.push(("assumption.resultfunction", self.name_of(call.callee).to_owned()));
            data
        });
        // A violation in another file is placed at the call that leads there.
        let callers = self.run.stack.iter().map(|call| call.location);
        let last_line =
            std::iter::once(self.run.location).chain(callers).find_map(|location| self.start_line(location));
        inputs.chain([Data::from_iter(last_line)]).collect()
    }

    /// The format knows only the lines of one file.
    fn line_of(&self, location: Location) -> Option<u32> {
        (location.file == self.main_file()).then_some(location.line)
    }

    fn start_line(&self, location: Location) -> Option<(&'static str, String)> {
        self.line_of(location).map(|line| ("startline", line.to_string()))
    }
}

fn declare_keys(xml: &mut Xml) -> io::Result<()> {
    for (id, element, kind) in KEYS {
        let attributes = [("id", id), ("for", element), ("attr.name", id), ("attr.type", kind)];
        let key = xml.create_element("key").with_attributes(attributes);
        if kind == "boolean" {
            key.write_inner_content(|xml| {
                xml.create_element("default").write_text_content(BytesText::new("false")).map(drop)
            })?;
        } else {
            key.write_empty()?;
        }
    }
    Ok(())
}

fn write_element(xml: &mut Xml, name: &str, attributes: &[(&str, &str)], data: &[(&str, String)]) -> io::Result<()> {
    let element = xml.create_element(name).with_attributes(attributes.iter().copied());
    if data.is_empty() { element.write_empty() } else { element.write_inner_content(|xml| write_data(xml, data)) }?;
    Ok(())
}

fn write_data(xml: &mut Xml, data: &[(&str, String)]) -> io::Result<()> {
    for (key, value) in data {
        xml.create_element("data").with_attribute(("key", *key)).write_text_content(BytesText::new(value))?;
    }
    Ok(())
}
