//! A report in SARIF 2.1.0. A violation or a suspicion is a result, and whatever else is to be said a notification.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use serde_json::{Value, json};

use super::obstacle::Suspicion;
use super::text::IN_MACRO;
use super::violation::Call;
use super::{Grounds, Obstacle, Place, Report, Violation};
use crate::outcome::{StepKind, ViolationKind};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// What relative paths start from: the current folder.
const BASE: &str = "%SRCROOT%";

const RULES: [(ViolationKind, &str); 5] = [
    (ViolationKind::Deref, "Every access is to valid memory"),
    (ViolationKind::Free, "Only allocated blocks are freed, and only once"),
    (ViolationKind::MemTrack, "No allocated block is lost"),
    (ViolationKind::MemCleanup, "Every block is freed before the program ends"),
    (ViolationKind::UnreachCall, "The error function is never called"),
];

impl Report {
    pub(crate) fn to_sarif(&self) -> String {
        let (mut results, mut notifications) = (Vec::new(), Vec::new());
        match &self.grounds {
            Grounds::Proof(proof) => {
                let text = format!("{}; this assumes that {}", proof.message, proof.assumptions.join("; "));
                notifications.push(self.notification("note", &text, None));
                notifications.extend(proof.unreached.iter().map(|it| {
                    self.notification("note", &format!("no run reaches `{}`", it.function), Some(&it.location))
                }));
            }
            Grounds::Violation(violation) => results.push(self.violation_result(violation)),
            Grounds::Obstacles(obstacles) => {
                for Obstacle { message, location, advice, suspicion, .. } in obstacles {
                    notifications.push(self.notification(
                        "warning",
                        &format!("{message}; {advice}"),
                        location.as_ref(),
                    ));
                    results.extend(suspicion.as_ref().map(|it| self.suspicion_result(it, location.as_ref())));
                }
            }
        }
        notifications
            .extend(self.warnings.iter().map(|it| self.notification("warning", &it.message, it.location.as_ref())));
        notifications.dedup();
        let rules = RULES.map(|(kind, text)| json!({"id": kind.name(), "shortDescription": {"text": text}}));
        let mut run = json!({
            "tool": {"driver": {"name": "Weald", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{"executionSuccessful": !self.has_crashed(), "toolExecutionNotifications": notifications}],
            "columnKind": "unicodeCodePoints",
            "results": results,
            "properties": {"verdict": self.verdict},
        });
        if let Ok(folder) = std::env::current_dir() {
            run["originalUriBaseIds"] = json!({BASE: {"uri": format!("file://{}", escaped(&folder.join("")))}});
        }
        format!("{:#}\n", json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
    }

    fn has_crashed(&self) -> bool {
        matches!(&self.grounds, Grounds::Obstacles(obstacles) if obstacles.iter().any(|it| it.reason == "crash"))
    }

    fn violation_result(&self, violation: &Violation) -> Value {
        let place = Some(&violation.location);
        let mut result =
            self.result(violation.kind, "error", &violation.message, place, violation.history(), &violation.stack);
        let mut flow: Vec<Value> = Vec::new();
        for step in &violation.steps {
            let kinds = match step.kind {
                StepKind::Call(_) => json!(["call", "function"]),
                StepKind::Return => json!(["return", "function"]),
                StepKind::Branch(Some(truth)) => json!(["branch", truth.to_string()]),
                StepKind::Branch(None) => json!(["branch"]),
            };
            let location = self.location(&step.location, &step.message);
            flow.push(json!({"location": location, "nestingLevel": step.depth, "kinds": kinds}));
        }
        // All the tests of a macro have one place.
        flow.dedup();
        let (last, depth) =
            (self.location(&violation.location, &violation.message), violation.stack.len().saturating_sub(1));
        flow.push(json!({"location": last, "nestingLevel": depth, "importance": "essential"}));
        let inputs: Vec<_> = violation.inputs.iter().map(|it| format!("{} = {}", it.source, it.value)).collect();
        let text = format!(
            "{} that {}",
            if violation.omits_steps { "The last steps of a run" } else { "A run" },
            if inputs.is_empty() {
                "depends on no input".to_owned()
            } else {
                format!("has the inputs {}", inputs.join(", "))
            }
        );
        result["codeFlows"] = json!([{"message": message(&text), "threadFlows": [{"locations": flow}]}]);
        result
    }

    fn suspicion_result(&self, suspicion: &Suspicion, place: Option<&Place>) -> Value {
        let missing =
            suspicion.missing.as_ref().map(|missing| format!("; the proof lacks knowledge of {}", missing.message));
        let text = format!("suspected, but not confirmed: {}{}", suspicion.message, missing.unwrap_or_default());
        self.result(suspicion.kind, "warning", &text, place, suspicion.related(), &suspicion.stack)
    }

    fn result(
        &self,
        kind: ViolationKind,
        level: &str,
        text: &str,
        place: Option<&Place>,
        related: Vec<(&Place, String)>,
        stack: &[Call],
    ) -> Value {
        let body = place.and_then(|place| place.macro_body.as_deref()).map(|body| (body, IN_MACRO.to_owned()));
        let related: Vec<_> =
            body.into_iter().chain(related).map(|(place, text)| self.location(place, &text)).collect();
        let frames = stack.iter().map(|call| {
            let mut location = self.location(&call.location, &call.function);
            location["logicalLocations"] = json!([{"name": call.function, "kind": "function"}]);
            json!({"location": location})
        });
        json!({
            "ruleId": kind.name(),
            "ruleIndex": RULES.iter().position(|&(each, _)| each == kind),
            "level": level,
            "message": message(text),
            "locations": Vec::from_iter(place.map(|place| self.location(place, text))),
            "relatedLocations": related,
            "stacks": [{"frames": Vec::from_iter(frames)}],
        })
    }

    fn notification(&self, level: &str, text: &str, place: Option<&Place>) -> Value {
        let locations = Vec::from_iter(place.map(|place| self.location(place, text)));
        json!({"level": level, "message": message(text), "locations": locations})
    }

    /// One of Weald's own files has no address, and is only named.
    fn location(&self, place: &Place, text: &str) -> Value {
        let source = &self.sources[place.location.file];
        if source.is_built_in() {
            return json!({"message": message(&format!("{text} ({place})"))});
        }
        let here = std::env::current_dir().unwrap_or_default();
        let path = source.path.strip_prefix(&here).or(source.path.strip_prefix(".")).unwrap_or(&source.path);
        let artifact = match path.is_absolute() {
            true => json!({"uri": format!("file://{}", escaped(path))}),
            false => json!({"uri": escaped(path), "uriBaseId": BASE}),
        };
        let region = json!({"startLine": place.line, "startColumn": place.column});
        json!({"physicalLocation": {"artifactLocation": artifact, "region": region}, "message": message(text)})
    }
}

/// SARIF reads braces as placeholders.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}")})
}

fn escaped(path: &Path) -> String {
    let escape = |&byte: &u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.as_os_str().as_bytes().iter().map(escape).collect()
}
