// WEALD_TRACE temporary
use super::domain::Domain;
use super::points::Point;
use crate::automata::StateId;
use crate::forest::*;
fn link(l: Link) -> String {
    format!(
        "{}{}{}",
        match l.selector.space {
            Space::Register => "r",
            Space::Local => "l",
            Space::Fact => "f",
            Space::Size => "sz",
            _ => "",
        },
        l.selector.offset,
        l.boxed.map_or(String::new(), |b| format!("B{}", b.0))
    )
}
fn st(f: &Forest, s: StateId, seen: &mut Vec<StateId>) -> String {
    let leaf = f.rules(s).iter().all(|r| r.children.is_empty());
    if !leaf {
        if seen.contains(&s) {
            return format!("q{}", s.0);
        }
        seen.push(s);
    }
    let rs: Vec<String> = f
        .rules(s)
        .iter()
        .map(|r| match &**f.label(r) {
            Label::Leaf(Leaf::Int(v) | Leaf::Size(v)) => {
                if v.is_full() {
                    "?".into()
                } else {
                    v.signed_intervals()
                        .map(|(a, b)| if a == b { format!("{a}") } else { format!("{a}..{b}") })
                        .collect::<Vec<_>>()
                        .join(",")
                }
            }
            Label::Leaf(l) => format!("{l:?}"),
            Label::Reference(r) => format!(
                "#{}{}{}",
                r.node.0,
                if r.offset != 0 { format!("+{}", r.offset) } else { String::new() },
                if r.hidden.0 != 0 { "h" } else { "" }
            ),
            Label::Cell(c) => format!(
                "k{}({})",
                c.kind.map_or(-1, |k| k.0 as i64),
                f.terms(r)
                    .map(|(l, cs)| format!(
                        "{}:{}",
                        link(l),
                        cs.iter().map(|&c| st(f, c, seen)).collect::<Vec<_>>().join(";")
                    ))
                    .collect::<Vec<_>>()
                    .join(" ")
            ),
        })
        .collect();
    if leaf { rs.join("|") } else { format!("q{}=[{}]", s.0, rs.join(" | ")) }
}
pub fn show(d: &Domain, what: &str, p: &Point, h: &Heap, _l: Option<crate::source::Location>) {
    thread_local!(static ON: bool = std::env::var_os("WEALD_HEAPS").is_some());
    if !ON.with(|on| *on) {
        return;
    }
    let pr = d.machine.program;
    let at: Vec<String> = p.frames.iter().map(|&(pc, f)| format!("{}", pr.body(f).code[pc].location.line)).collect();
    let mut s = format!("{what} @{} {:?}", at.join("/"), p.context.map(|c| c.0));
    let mut seen = Vec::new();
    for (i, n) in h.nodes.enumerate() {
        if n.edges.is_empty() && n.role == Role::Variable {
            continue;
        }
        s += &format!(
            "\n    #{} {}k{}: {}",
            i.0,
            &format!("{:?}", n.role)[..1],
            n.kind.0,
            n.edges
                .iter()
                .map(|e| format!(
                    "{}:{}",
                    link(e.link),
                    e.targets.iter().map(|&c| st(&d.forest, c, &mut seen)).collect::<Vec<_>>().join(";")
                ))
                .collect::<Vec<_>>()
                .join(" ")
        );
    }
    eprintln!("{s}");
    if std::env::var_os("WEALD_BOXES").is_some() {
        boxes(d);
    }
}
pub fn boxes(d: &Domain) {
    if std::env::var_os("WEALD_HEAPS").is_none() {
        return;
    }
    for &b in d.forest.learnt_boxes() {
        let x = d.forest.learnt_box(b);
        eprintln!(
            "BOX B{} {:?} {}",
            b.0,
            x.signature.form,
            x.content.components().iter().map(|&c| st(&d.forest, c, &mut Vec::new())).collect::<Vec<_>>().join(" ;; ")
        );
    }
}
