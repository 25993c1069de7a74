//! Files as editors save them give the same answer as clean ones.

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::{Folder, SAFE, UNREACH_CALL, USE_AFTER_FREE};

fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |bytes_of: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes_of).collect();
    vec![
        ("clean", text.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("Latin-1", text.chars().map(|character| character as u8).collect()),
        ("tabs", text.replace("    ", "\t").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

#[test]
fn a_program_keeps_its_positions_and_is_hashed_as_saved() {
    for (way, bytes) in ways_to_save(USE_AFTER_FREE) {
        let folder = Folder::with(&[]);
        folder.write("p.c", &bytes);
        let column = if way == "tabs" { 2 } else { 5 };
        let location = &folder.json(&["p.c"])["violation"]["location"];
        assert_eq!(*location, json!({"file": "p.c", "line": 7, "column": column}), "{way}");
        let hash: String = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        assert!(folder.read("witness.graphml").contains(&hash) && folder.read("witness.yml").contains(&hash), "{way}");
    }
}

#[test]
fn a_task_definition_and_its_property_file_keep_their_meaning() {
    let definition = "# café\ninput_files: p.c\nproperties:\n  - property_file: r.prp\n    expected_verdict: false\n\
                      options:\n    data_model: ILP32\n";
    let program = "void reach_error(void);\nint main(void) { if (sizeof(void *) == 4) reach_error(); }\n";
    let property = UNREACH_CALL.replace(", ", ",    ");
    for ((way, definition), (_, property)) in ways_to_save(definition).into_iter().zip(ways_to_save(&property)) {
        let folder = Folder::with(&[("p.c", program)]);
        folder.write("t.yml", definition);
        folder.write("r.prp", property);
        assert_eq!(folder.json(&["t.yml"])["verdict"], "FALSE(unreach-call)", "{way}");
    }
}

#[test]
fn a_task_definition_may_have_a_comment_in_a_windows_code_page() {
    let folder = Folder::with(&[("p.c", SAFE)]);
    folder.write("t.yml", b"# \x93safe\x94 \x96 really\x85\ninput_files: p.c\n");
    folder.run(&["t.yml"]).is("TRUE");
}

#[test]
fn an_awkward_path_stays_text_in_every_format() {
    let name = "my \"best\" <dir> */it's #1: a&b\\ é.c";
    let folder = Folder::with(&[(name, USE_AFTER_FREE)]);
    let report = folder.json(&[name, "--harness", "h.c", "--draw", "."]);
    assert_eq!(report["violation"]["location"]["file"], name);

    let yaml: serde_yaml::Value = serde_yaml::from_str(&folder.read("witness.yml")).unwrap();
    assert_eq!(yaml[0]["metadata"]["task"]["input_files"][0], name);
    let graphml = folder.read("witness.graphml");
    let in_xml = graphml.split("<data key=\"programfile\">").nth(1).unwrap().split('<').next().unwrap();
    assert_eq!(quick_xml::escape::unescape(in_xml).unwrap(), name);
    assert!(folder.read("h.c").split_once("*/").unwrap().1.starts_with("\n#include"));
    let picture = report["files"].as_array().unwrap().last().unwrap().as_str().unwrap();
    assert!(folder.read(picture).contains(r"it's #1: a&amp;b\\ é.c:7:"));
}
