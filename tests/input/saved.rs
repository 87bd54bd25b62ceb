//! Files as people save them all give the clean file's answer.

use std::io::Write;
use std::process::Stdio;

use crate::{Folder, common, plane, ssi};

/// A cusp away from the origin, so that the point shows that every sign was read.
const CURVE: &str = "(y+2)^2 - (x-1)^3";
const POINT: &[&str] = &["1", "-2"];

fn assert_all_clean(folder: &Folder, inputs: &[impl AsRef<[u8]>]) {
    folder.assert_points(&inputs.iter().map(|input| (input, POINT)).collect::<Vec<_>>(), &[]);
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let mut inputs = Vec::new();
    for start in ["// Böhm's curve\n", "int n; // Böhm's curve\n"] {
        let text = format!("{start}{}", plane(&format!("ideal I =\u{a0}{CURVE};\n")));
        let marked = format!("\u{feff}{text}");
        inputs.extend([text.replace('\n', "\r\n"), text.replace('\n', "\r"), marked.clone()].map(String::into_bytes));
        inputs.push(text.chars().map(|c| c as u8).collect());
        inputs.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
        inputs.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
        inputs.push(text.replace('-', "\u{2212}").into_bytes());
    }
    assert_all_clean(&Folder::new(), &inputs);
}

#[test]
fn any_ending_will_do() {
    let endings = [
        "",
        ";",
        ";quit;",
        ";\nexit;\n",
        ";\n$",
        ";quit",
        "; // done",
        "; quit; notes: \"{",
        "; if (1) { quit; } kill I;",
    ];
    let scripts = endings
        .iter()
        .flat_map(|ending| ["", "int n;"].map(|start| plane(&format!("{start}ideal I = {CURVE}{ending}"))));
    assert_all_clean(&Folder::new(), &scripts.collect::<Vec<_>>());
}

#[test]
fn the_ideal_is_found_under_any_name_and_notation() {
    let scripts = [
        "ideal I = y2+4y+5-x3+3x2-3x;".into(),
        "ideal I = y**2 + 4*y + 5 - x^3 + 3*x^2 - 3*x;".into(),
        format!("ideal curve = {CURVE};"),
        format!("poly f = {CURVE};"),
        format!("poly f = x; ideal J = {CURVE};"),
        format!("ideal A = x; ideal I = {CURVE}; ideal Z = y;"),
        format!("ideal I = x; I = {CURVE};"),
        format!("ideal I = {CURVE}; ring other = 7, t, dp;"),
        format!("ideal I = x; ring s = 0, (x,y), lp; ideal I = {CURVE};"),
    ];
    assert_all_clean(&Folder::new(), &scripts.map(|script| plane(&script)));
}

#[test]
fn a_script_may_compute_and_print() {
    let scripts = [
        format!("LIB \"primdec.lib\"; ideal I = radical(ideal(({CURVE})^2));"),
        format!("\"   ? error occurred in or before STDIN line 1\"; print(\"// ** int overflow(^)\"); ideal I = {CURVE}; I;"),
        "int n = 3; proc cube(f) { return(f^n); } ideal I = (y+2)^2 - cube(x-1);".into(),
        "poly f = 1; for (int i = 1; i <= 3; i++) { f = f*(x-1); }\nif (i == 0) { f = 0; }\nelse { f = (y+2)^2 - f; }\nideal I = f;".into(),
        format!("string name = \"I\"; execute(\"ideal \" + name + \" = {CURVE};\");"),
        format!("def `\"I\"` = ideal({CURVE}); list L = I, 3; L[2] = L[2] - 1 - `\"L\"`[2]*0;"),
        format!("ideal I = {CURVE}; degBound = 1; multBound = 1; option(prot, redSB); short = 0; echo = 2;"),
        format!("matrix m[2][2] = y+2, (x-1)^2, x-1, y+2; intvec v = 1:2+1; ideal I = det(m)*(v[2]-1), {CURVE};"),
    ];
    assert_all_clean(&Folder::new(), &scripts.map(|script| plane(&script)));
}

#[test]
fn other_files_are_found_in_the_working_directory_or_beside_the_script() {
    let folder = Folder::new();
    folder.write("part.sing", format!("\u{feff}ideal I = {CURVE}\r\n")).write("curve.txt", CURVE);
    folder.write(
        "mine.lib",
        "version = \"1\";\nLIB \"base.lib\";\nproc curve()\n\"A 5\" disk.\"\n{\n  return(base());\n}\n",
    );
    folder.write("base.lib", format!("version = \"1\";\nproc base()\n{{\n  return({CURVE});\n}}\n"));
    let scripts = [
        "< \"part.sing\";",
        "execute(read(\"part.sing\"));",
        "execute(\"poly f = \" + read(\"curve.txt\"));",
        "LIB \"mine.lib\";\npoly f = curve();",
    ];
    assert_all_clean(&folder, &scripts.map(plane));
    let paths = (0..scripts.len()).map(|index| folder.path().join(format!("{index}.sing")));
    let output = common::singflow().args(["smooth", "--json"]).args(paths).output().unwrap();
    assert!(output.status.success(), "{}", common::stderr(&output));
    assert!(common::json_lines(&output).iter().all(|answer| answer["witness"]["point"][1] == "-2"));
}

#[test]
fn an_ssi_file_may_hold_an_ideal_a_poly_or_a_list() {
    let script = plane(&format!("poly f = {CURVE};"));
    let inputs = ["ideal(f)", "f", "r, std(f)", "list(3, ideal(f))"].map(|values| ssi(&script, values));
    assert_all_clean(&Folder::new(), &inputs);
}

#[test]
fn standard_input_is_a_file_too() {
    let script = plane(&format!("ideal I = {CURVE};"));
    for input in [format!("int n; {script}").into_bytes(), ssi(&script, "I"), script.into_bytes()] {
        let mut command = common::singflow();
        let mut child =
            command.args(["smooth", "-", "--json"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(&input).unwrap();
        let answer = &common::json_lines(&child.wait_with_output().unwrap())[0];
        assert_eq!((&answer["file"], &answer["witness"]["point"]), (&"-".into(), &POINT.into()));
    }
}

#[test]
fn a_file_name_is_never_read_as_code() {
    let folder = Folder::new();
    let names = ["a b.sing", "it's \"mine\".sing", "x; quit;", "$(touch hit) $HOME", "| touch hit", "d\\ \"ir/é.sing"];
    for name in names {
        folder.write(name, plane(&format!("int n; ideal I = {CURVE};")));
    }
    let output = folder.smooth(&[&names[..], &["--json", "--run-dir", "run $dir; \"here\""]].concat());
    let answers = common::json_lines(&output);
    assert!(
        names.iter().all(|name| answers.iter().any(|answer| answer["file"] == *name && answer["smooth"] == false)),
        "{output:?}"
    );
    assert!(!folder.path().join("hit").exists());
}

#[test]
fn long_lists_of_generators_sums_and_products_are_read_whole() {
    let many = format!("{}{CURVE}", "0, ".repeat(1500));
    let sum = format!("{CURVE}{}", " + L[1] - L[1]".repeat(500));
    let product = format!("def one = 1; ideal I = {}({CURVE});", "one*".repeat(300));
    let scripts = [
        product,
        format!("ideal I = {many};"),
        format!("def I = ideal({many});"),
        format!("list L = x; ideal I = L[1] - L[1] + {sum};"),
    ];
    assert_all_clean(&Folder::new(), &scripts.map(|script| plane(&script)));
}
