//! Pictures of heaps and boxes in Graphviz's DOT language.

use super::printable;
use crate::outcome::{NodeStyle, Picture, PictureNode};
use crate::source::Sources;

const MAX_QUOTED_CHARACTERS: usize = 100;

const DEFAULTS: &str = r##"  graph [rankdir=LR, labelloc=t, labeljust=l, fontname="Helvetica", fontsize=13, nodesep=0.3, pad=0.2];
  node [fontname="Helvetica", fontsize=11, shape=box, style=filled, color="#4b5563", margin="0.12,0.06", height=0.3];
  edge [fontname="Helvetica", fontsize=10, color="#4b5563", arrowsize=0.7];
"##;

pub fn graphviz(picture: &Picture, sources: &Sources) -> String {
    let mut dot = format!("digraph heap {{\n{DEFAULTS}  label={};\n", left_aligned(&caption(picture, sources)));
    let nodes_in = |group: Option<usize>, indent: &str| -> String {
        let members = picture.nodes.iter().enumerate().filter(|(_, node)| node.group == group);
        members.map(|(index, node)| format!("{indent}n{index} [{}];\n", attributes(node))).collect()
    };
    for (group, name) in picture.groups.iter().enumerate() {
        dot += &format!("  subgraph cluster{group} {{\n    label={};\n", quoted(name));
        dot += "    graph [fontsize=11, style=rounded, color=\"#cbd5e1\", bgcolor=\"#f8fafc\"];\n";
        dot += &nodes_in(Some(group), "    ");
        dot += "  }\n";
    }
    dot += &nodes_in(None, "  ");
    for edge in &picture.edges {
        // What leaves a state is one of its alternatives, not a pointer.
        let style = if picture.nodes[edge.from].style == NodeStyle::State { ", style=dashed" } else { "" };
        dot += &format!("  n{} -> n{} [label={}{style}];\n", edge.from, edge.to, quoted(&edge.label));
    }
    dot + "}\n"
}

fn caption(picture: &Picture, sources: &Sources) -> Vec<String> {
    let mut lines = vec![picture.title.clone()];
    if let Some(location) = picture.location {
        let file = &sources[location.file];
        let line = file.text.lines().nth(location.line.saturating_sub(1) as usize).unwrap_or_default();
        let line: String = line.trim().replace('\t', " ").chars().take(MAX_QUOTED_CHARACTERS).collect();
        let name = file.path.file_name().unwrap_or_default().display();
        lines.push(format!("{name}:{}:  {line}", location.line));
    }
    lines
}

fn attributes(node: &PictureNode) -> String {
    let look = match node.style {
        NodeStyle::Variable => r##"fillcolor="#fef3c7""##,
        NodeStyle::Cell => r##"style="filled,rounded", fillcolor="#dbeafe""##,
        NodeStyle::Dead => r##"style="filled,rounded,dashed", fillcolor="#f3f4f6", fontcolor="#6b7280""##,
        NodeStyle::Faulty => r##"style="filled,rounded,bold", fillcolor="#fee2e2", color="#dc2626""##,
        NodeStyle::State => r##"shape=circle, width=0.3, margin=0.02, fillcolor="#ffffff""##,
        NodeStyle::Rule => r##"style="filled,rounded", fillcolor="#dcfce7""##,
        NodeStyle::Box => r##"shape=box3d, fillcolor="#ede9fe""##,
    };
    let label = match &node.lines[..] {
        [only] => quoted(only),
        lines => left_aligned(lines),
    };
    format!("label={label}, {look}")
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

fn left_aligned(lines: &[String]) -> String {
    format!("\"{}\"", lines.iter().map(|line| escaped(line) + "\\l").collect::<String>())
}

/// Graphviz reads HTML entities even in plain labels.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(quoted("puts(\"\\N\"); p = &lt;\n"), r#""puts(\"\\N\"); p = &amp;lt;\\n""#);
    }
}
