//! Every field, ordering and name goes into the working ring, and the witness comes back out.

use crate::{Folder, common, plane};

#[test]
fn the_witness_is_the_planted_point_in_the_users_own_ring() {
    let cases = [
        ("ring r = 0, (u,v), lp;", ["u", "v"], "-7/3"),
        ("ring r = 2, (v,u), Dp;", ["v", "u"], "1"),
        ("ring r = 2147483647, (u,v), lp;", ["u", "v"], "1073741823"),
        ("ring r = (9,a), (u,v), dp;", ["u", "v"], "a3"),
        ("ring r = (25,x), (a,i), (c,lp);", ["a", "i"], "x7"),
        ("ring r = (2^15,g), (u,v), dp;", ["u", "v"], "g^1000"),
        ("ring r = (3,t), (u,v), dp; minpoly = t2+1;", ["u", "v"], "t+1"),
        ("ring r = (0,i), (u,v), dp; minpoly = 2*i2+1;", ["u", "v"], "i/3-1"),
        ("ring r = (0,s,t), (u,v), M(1,1,0,-1);", ["u", "v"], "s/(2*t+1)"),
        ("ring r = (5,a(2),x(1)), (x(2),a(1)), (a(2,1),lp);", ["x(2)", "a(1)"], "a(2)/x(1)"),
        ("ring r = 0, (x(1)(1..2)), (dp(1),wp(3));", ["x(1)(1)", "x(1)(2)"], "5"),
        ("ring r = 0, (equations,loaded), dp;", ["equations", "loaded"], "5"),
        ("ring r = 0, (working,converted), dp;", ["working", "converted"], "5"),
        ("ring r = (0,parts), (grading,shape), dp;", ["grading", "shape"], "parts"),
        ("ring r = QQ[n,k];", ["n", "k"], "5"),
        ("int a; proc x() {} ring r = (49,z), (u,v), dp;", ["u", "v"], "z"),
    ];
    let script = |(ring, [u, v], at): &(&str, [&str; 2], &str)| format!("{ring} ideal I = ({v}-1)^2 - ({u}-({at}))^3;");
    let scripts: Vec<_> =
        cases.iter().flat_map(|case| [script(case), format!("int other; {}", script(case))]).collect();
    let answers = Folder::new().decide(&scripts, &[]);
    for (answers, (ring, [u, v], at)) in answers.chunks(2).zip(cases) {
        let mut check = format!("{ring} ideal planted = std(ideal({u}-({at}), {v}-1)); int faults;");
        for answer in answers {
            let listed = |key: &str| {
                let texts = answer["witness"][key].as_array().unwrap_or_else(|| panic!("{ring} {answer}"));
                texts.iter().map(|text| text.as_str().unwrap()).collect::<Vec<_>>().join(",")
            };
            let (ideal, point) = (listed("ideal"), listed("point"));
            check +=
                &format!("faults = faults + size(reduce(ideal({ideal}), planted)) + (vdim(std(ideal({ideal}))) != 1);");
            check += &format!("faults = faults + size(ideal(matrix(ideal({point})) - matrix(ideal({at}, 1))));");
        }
        assert_eq!(common::plain_singular(&format!("{check} faults;")).trim(), "0", "{ring} {answers:?}");
    }
}

#[test]
fn the_relations_of_a_qring_belong_to_the_variety() {
    let cone = "ring r = 0, (x,y,z), dp; qring q = std(x2+y2-z2);";
    let cases: [(_, &[&str]); _] = [
        (format!("{cone} ideal I = 0;"), &["0", "0", "0"]),
        (format!("{cone} ideal I = x;"), &["0", "0", "0"]),
        (format!("{cone} ideal I = z-1;"), &[]),
    ];
    Folder::new().assert_points(&cases, &[]);
}

#[test]
fn one_input_leaves_nothing_to_the_next() {
    let scripts = ["poly f = x; ideal I = f, y;", "ideal I = f; poly f = x;"].map(plane);
    let answers = Folder::new().decide(&scripts, &["-j", "1"]);
    assert_eq!(answers[0]["smooth"], true);
    assert!(answers[1]["error"].as_str().unwrap().contains("`f` is not defined"));
}
