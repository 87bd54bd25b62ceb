//! Users' Singular procedures as transitions.

use crate::{Project, assert_mentions};

const CUSP: &str = "ring r = 0, (x, y), dp; poly f = y2 - x3; ideal I = f^2, x * f;";

/// A net of one call with this `<code>`.
fn call(ports: &str, function: &str, code: &str) -> Project {
    let module = format!(r#"<module name="user" function="{function}"><code><![CDATA[{code}]]></code></module>"#);
    Project::new(format!(r#"<defun name="step">{ports}{module}</defun>"#)).with("cusp.sing", CUSP)
}

#[test]
fn a_procedure_of_an_installed_library_takes_and_gives_objects() {
    let net = r#"<defun name="f"><in name="i" type="ideal"/><out name="r" type="ideal"/><module name="primdec" function="r radical (i)"/></defun>"#;
    let project = Project::new(net).with("cusp.sing", CUSP);
    assert_eq!(project.run(&["i=@cusp.sing", "--out", "a"])["r"], ["@a/r-1.ssi"]);
    project.run(&["i=@a/r-1.ssi", "--out", "b"]);
    assert_eq!(project.singular(r#"def r = read("ssi:r b/r-1.ssi"); print(string(simplify(r, 1)));"#), "x3-y2");
}

#[test]
fn a_library_beside_the_net_comes_before_one_on_the_search_path() {
    let net = r#"<defun name="f"><inout name="x" type="int"/><module name="mine" function="x shift (x)"/></defun>"#;
    let library = |by| format!("version = \"1\";\nproc shift(int x) {{ return(x + {by}); }}\n");
    let project = Project::new(net).with("far away/mine.lib", library(1));
    assert_mentions(&project.fails(&["x=0"], 1), &["mine.lib"]);
    assert_eq!(project.run(&["x=0", "-I", "far away"])["x"], ["1"]);
    assert_eq!(project.with("mine.lib", library(2)).run(&["x=0", "-I", "far away"])["x"], ["2"]);
}

#[test]
fn plain_values_cross_into_singular_and_back() {
    let ports = r#"<struct name="all">
        <field name="b" type="bool"/><field name="n" type="long"/><field name="u" type="unsigned long"/>
        <field name="a" type="bigint"/><field name="s" type="string"/><field name="l" type="list"/>
      </struct><in name="x" type="all"/><out name="y" type="all"/>"#;
    let project = call(
        ports,
        "y f (x)",
        r#"return(list(!x[1], x[2] * 2, x[3] - 1, x[4]^2, x[5] + "!", x[6] + list(size(x[6]))));"#,
    );
    let x = r#"x=Struct [b := true, n := -4000000000L, u := 18446744073709551615UL, a := 10000000000A, s := "\"; quit; ü", l := List ("a", List ())]"#;
    let y = r#"Struct [b := false, n := -8000000000L, u := 18446744073709551614UL, a := 100000000000000000000A, s := ""; quit; ü!", l := List ("a", List (), 2)]"#;
    assert_eq!(project.run(&[x])["y"], [y]);
}

#[test]
fn several_results_fill_the_listed_outputs_and_other_ports_pass_through() {
    let ports = r#"<in name="f" type="poly"/><inout name="tag" type="string"/><out name="d" type="int"/><out name="n" type="int"/>
      <out name="done" type="control"/>"#;
    let tokens = call(ports, "d f (f, n)", "return(deg(f), size(f));").run(&["f=@cusp.sing", "tag=\"t\""]);
    assert_eq!(["d", "n", "tag", "done"].map(|port| tokens[port].concat()), ["3", "2", "\"t\"", "[]"]);
}

#[test]
fn a_body_gives_what_it_returns_or_else_what_it_has_assigned() {
    let ports = r#"<inout name="a" type="int"/><out name="r" type="int"/>"#;
    for (code, a) in [("a = a + 10; r = 5;", "11"), ("return(5, a + 10);", "11"), ("a = a + 10; return(5);", "1")] {
        let tokens = call(ports, "r f (a)", code).run(&["a=1"]);
        assert_eq!(["r", "a"].map(|port| tokens[port].concat()), ["5", a], "{code}");
    }
}

#[test]
fn a_library_that_another_of_its_name_would_hide_is_refused() {
    let net = r#"<defun name="f"><net><transition name="t"><include-function href="part/part.xpnet"/></transition></net></defun>"#;
    let part = r#"<defun name="part"><module name="mine" function="act ()"/></defun>"#;
    let project =
        Project::new(net).with("part/part.xpnet", part).with("part/mine.lib", "// one").with("mine.lib", "// other");
    assert_mentions(&project.refused(), &["part.xpnet:1", "part/mine.lib is hidden by mine.lib"]);
    project.with("mine.lib", "// one").accepted(&[]);
}

#[test]
fn results_left_from_an_earlier_run_are_pointed_out() {
    let project = call(r#"<inout name="f" type="poly"/>"#, "f same (f)", "return(f);");
    project.run(&["f=@cusp.sing", "f=@cusp.sing", "--out", "o"]);
    assert_mentions(&project.fails(&["f=@cusp.sing", "--out", "o"], 0), &["o/f-2.ssi", "earlier run"]);
}

#[test]
fn a_result_of_the_wrong_type_names_the_transition_and_the_port() {
    for (ty, result) in
        [("ideal", "\"text\""), ("long", "intvec(1, 2)"), ("unsigned int", "-1"), ("int", "bigint(2)^40")]
    {
        let ports = format!(r#"<in name="x" type="int"/><out name="answer" type="{ty}"/>"#);
        assert_mentions(
            &call(&ports, "answer f (x)", &format!("return({result});")).fails(&["x=1"], 1),
            &["step", "answer"],
        );
    }
}

#[test]
fn an_error_comes_back_with_the_transition_and_singulars_message() {
    let ports = r#"<inout name="x" type="int"/>"#;
    assert_mentions(&call(ports, "f (x)", r#"ERROR("no luck");"#).fails(&["x=1"], 1), &["step", "no luck"]);
    assert_mentions(&call(ports, "f (x)", "x = undefinedName;").fails(&["x=1"], 1), &["step", "undefinedName"]);
    assert_mentions(&call(ports, "f (x)", "if (x) {").fails(&["x=1"], 1), &["step"]);
}

#[test]
fn a_call_sees_nothing_of_the_call_before_it() {
    let code = r#"string seen = string(defined(left), defined(r), find(option(), "redSB"));
        ring r = 0, t, dp; seen = seen + string(degBound); option(redSB); degBound = 3;
        int left; exportto(Top, left); exportto(Top, r); keepring r;
        return(seen);"#;
    let project = call(r#"<in name="x" type="int"/><out name="seen" type="string"/>"#, "seen f (x)", code);
    assert_eq!(project.run(&["x=1"; 8])["seen"], ["\"0000\""; 8]);
}

#[test]
fn a_list_of_objects_is_spread_and_guards_look_at_the_values_beside_them() {
    let net = r#"<defun name="f">
      <struct name="factor"><field name="p" type="poly"/><field name="power" type="long"/></struct>
      <in name="f" type="poly" place="f"/><out name="repeated" type="poly" place="repeated"/>
      <net>
        <place name="f" type="poly"/><place name="factors" type="factor"/><place name="repeated" type="poly"/>
        <transition name="factorize">
          <defun><in name="f" type="poly"/><out name="all" type="list"/><module name="user" function="all factors (f)"><code>
            list found = factorize(f, 2); list all;
            for (int i = ncols(found[1]); i > 0; i--) { all[i] = list(found[1][i], found[2][i]); }
            return(all);
          </code></module></defun>
          <connect-in port="f" place="f"/><connect-out-many port="all" place="factors"/>
        </transition>
        <transition name="select">
          <defun><in name="x" type="factor"/><out name="p" type="poly"/><condition>${x.power} > 1L</condition><expression>${p} := ${x.p}</expression></defun>
          <connect-in port="x" place="factors"/><connect-out port="p" place="repeated"/>
        </transition>
      </net></defun>"#;
    let project = Project::new(net).with("f.sing", "ring r = 7, (x, y), lp; poly f = x * (x + y)^2 * (y + 1);");
    assert_eq!(project.run(&["f=@f.sing", "--out", "out"])["repeated"].len(), 1);
    assert_eq!(
        project.singular(r#"def p = read("ssi:r out/repeated-1.ssi"); print(string(p, " ", charstr(basering)));"#),
        "x+y ZZ/7"
    );
}

#[test]
fn the_files_of_spent_tokens_are_deleted_during_the_run() {
    let net = r#"<defun name="f"><in name="f" type="poly" place="f"/><in name="folder" type="string" place="folder"/>
      <out name="files" type="int" place="files"/>
      <net>
        <place name="f" type="poly"/><place name="folder" type="string"/><place name="files" type="int"/><place name="n" type="int" generator="true"/>
        <transition name="step">
          <defun><inout name="f" type="poly"/><in name="folder" type="string"/><in name="n" type="int"/><out name="files" type="int"/>
            <condition>${n} :lt: 400</condition>
            <module name="user" function="f next (f, folder, n, files)"><code>
              if (n != 399) { return(f + 1, 0); }
              int failed = system("sh", "ls " + folder + "/objects | wc -l > " + folder + "/../count");
              execute("int count = " + read(folder + "/../count") + ";");
              return(f, count);
            </code></module>
          </defun>
          <connect-inout port="f" place="f"/><connect-read port="folder" place="folder"/>
          <connect-in port="n" place="n"/><connect-out port="files" place="files"/>
        </transition>
      </net></defun>"#;
    let project = Project::new(net).with("cusp.sing", CUSP);
    let folder = format!("folder=\"{}\"", project.0.path().join("run").display());
    let counts = &project.run(&["f=@cusp.sing", &folder, "--run-dir", "run"])["files"];
    let last: usize = counts[399].parse().unwrap();
    assert!((1..200).contains(&last), "{last} files");
}

/// A call that never ends unless it gets 0, with these additions to its module and to its net.
fn stubborn(module: &str, function: &str, arcs: &str) -> Project {
    Project::new(format!(
        r#"<defun name="f"><in name="x" type="int" place="x"/><out name="r" type="int" place="r"/><out name="why" type="string" place="why"/><net>
          <place name="x" type="int"/><place name="r" type="int"/><place name="why" type="string"/>
          <transition name="try">
            <defun><inout name="x" type="int"/>{function}<module name="user" function="f (x)" {module}><code>while (x) {{ }}</code></module></defun>
            <connect-in port="x" place="x"/><connect-out port="x" place="r"/>{arcs}
          </transition>
          <transition name="signal">
            <defun><inout name="r" type="int"/><out name="groups" type="set"/><condition>${{r}} == 0</condition>
              <expression>${{r}} := 42; ${{groups}} := Set {{"rivals"}}</expression></defun>
            <connect-inout port="r" place="r"/><connect-eureka port="groups"/>
          </transition></net></defun>"#
    ))
}

#[test]
fn a_eureka_kills_the_running_calls_of_its_group() {
    assert_eq!(stubborn(r#"eureka-group="rivals""#, "", "").run(&["x=1", "x=0"])["r"], ["42"]);
}

#[test]
fn an_overrun_fails_the_run_unless_the_net_takes_it_as_a_token() {
    let budget =
        r#"<properties name="singflow"><property key="time_budget">"0.2 * double (${x})"</property></properties>"#;
    assert_mentions(&stubborn("", budget, "").fails(&["x=1"], 1), &["try", "time"]);
    let caught = format!(
        r#"<out name="why" type="string"/>{budget}<properties name="singflow"><property key="on_failure">"why"</property></properties>"#
    );
    let tokens = stubborn("", &caught, r#"<connect-out port="why" place="why"/>"#).run(&["x=1", "x=0"]);
    assert_eq!((tokens["r"].join(" "), tokens["why"].len()), ("1 42".into(), 1));
}

#[test]
fn a_port_that_singular_reserves_is_named() {
    let project = call(r#"<in name="size" type="int"/><out name="n" type="int"/>"#, "n f (size)", "return(1);");
    assert_mentions(&project.fails(&["size=1"], 1), &["`size`", "reserved word"]);
}
