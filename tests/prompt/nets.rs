//! `flowRun`.

use super::*;

const NET: &str = r#"<defun name="powers">
  <struct name="Power"> <field name="base" type="poly"/> <field name="exponent" type="long"/> </struct>
  <in name="power" type="Power" place="powers"/>
  <out name="value" type="poly" place="values"/> <out name="degree" type="long" place="degrees"/>
  <out name="never" type="string" place="never"/>
  <net>
    <place name="powers" type="Power"/> <place name="values" type="poly"/>
    <place name="degrees" type="long"/> <place name="never" type="string"/>
    <transition name="Raise">
      <defun>
        <in name="power" type="Power"/> <out name="value" type="poly"/> <out name="degree" type="long"/>
        <module name="mine" function="value raise (power, degree)"/>
      </defun>
      <connect-in port="power" place="powers"/>
      <connect-out port="value" place="values"/> <connect-out port="degree" place="degrees"/>
    </transition>
  </net>
</defun>"#;

#[test]
fn tokens_go_in_and_come_back_by_port() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("libs")).unwrap();
    common::write(folder.path(), "my net.xpnet", NET);
    common::write(
        folder.path(),
        "libs/mine.lib",
        "version=\"1\";\nproc raise(list p) { return(p[1]^p[2], deg(p[1]) * p[2]); }\n",
    );
    let setup = "ring R = (4, a), (x, y), dp; flowConfigure(\"include\", \"libs\");
        list out = flowRun(\"my net.xpnet\", list(list(\"power\", list(a * x, 2)), list(\"power\", list(y, 5))));
        list one = flowRun(\"my net.xpnet\", list(list(\"power\", list(x, 3))));";
    assert_values_in(
        folder.path(),
        setup,
        &[
            ("size(out), out[1][1], out[2][1], out[3][1], size(out[3][2])", "3,value,degree,never,0"),
            ("out[1][2][1] + out[1][2][2] == y5 + a2 * x2, out[2][2][1] + out[2][2][2]", "1,7"),
            ("typeof(one[1][2]), one[1][2][1], one[2][2][1]", "list,x3,3"),
        ],
    );
}

#[test]
fn a_standard_basis_comes_back_as_one() {
    let setup = "write(\":w std.xpnet\", \"<defun name='f'><inout name='i' type='ideal'/><module name='standard' function='i std (i)'/></defun>\");
        ring R = 0, (x, y), dp; list out = flowRun(\"std.xpnet\", list(list(\"i\", ideal(x2, y))));";
    assert_values(setup, &[("attrib(out[1][2][1], \"isSB\")", "1")]);
}

#[test]
fn faults_of_the_net_and_its_tokens_are_errors() {
    let setup = format!(
        "write(\":w a.xpnet\", \"{}\"); write(\":w bad.xpnet\", \"<defun>\"); ring R = 0, x, dp;",
        NET.replace('"', "'")
    );
    assert_errors(
        &setup,
        &[
            ("flowRun(\"absent.xpnet\", list())", "absent.xpnet"),
            ("flowRun(\"bad.xpnet\", list())", "bad.xpnet"),
            ("flowRun(\"a.xpnet\", list(list(\"powder\", 1)))", "no input port `powder`"),
            ("flowRun(\"a.xpnet\", list(list(\"power\", list(x, x))))", "field `exponent`"),
            ("flowRun(\"a.xpnet\", list(1))", "list of pairs"),
            ("flowRun(\"a.xpnet\", list(list(\"power\", list(x, 2))))", "mine.lib"),
        ],
    );
}
