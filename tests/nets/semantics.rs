//! What nets of expressions compute. None of these starts a call.

use crate::{Project, assert_mentions};

const CUBES: &str = r#"<defun name="cubes">
  <in name="x" type="long" place="todo"/> <out name="total" type="long" place="sum"/>
  <net>
    <place name="todo" type="long"/> <place name="sum" type="long"><token><value>1L - 1L</value></token></place>
    <transition name="add">
      <defun>
        <condition>${x} :gt: 0L <!-- and --> ${x} != 5L || ${x} == 7L</condition>
        <in name="x" type="long"/> <inout name="sum" type="long"/>
        <expression>${cube} := ${x} ^ 3L <!-- then --> <![CDATA[${sum} := ${sum} + ${cube}]]></expression>
      </defun>
      <condition>${x} &lt; 100L && 1L div ${x} >= 0L</condition>
      <connect-in port="x" place="todo"/> <connect-inout port="sum" place="sum"/>
    </transition>
  </net>
</defun>"#;

#[test]
fn all_conditions_must_hold_and_tokens_that_fail_them_are_dropped() {
    let tokens = Project::new(CUBES).run(&["x=2L", "x=-7L", "x=0L", "x=5L", "x=100L", "x=3L"]);
    assert_eq!(tokens["total"], ["35L"]);
}

#[test]
fn a_token_for_no_port_or_of_the_wrong_type_is_bad_input() {
    let project = Project::new(CUBES);
    assert_mentions(&project.fails(&["y=1L"], 2), &["`y`"]);
    assert_mentions(&project.fails(&["x=1"], 2), &["`x`", "long"]);
    assert_mentions(&project.fails(&["x=List (1"], 2), &["expected"]);
}

#[test]
fn a_function_without_a_net_fires_once_for_each_input() {
    let net =
        r#"<defun name="invert"><inout name="x" type="int"/><expression>${x} := 12 div ${x}</expression></defun>"#;
    assert_eq!(Project::new(net).run(&["x=3", "x=-4"])["x"], ["-3", "4"]);
    assert_mentions(&Project::new(net).fails(&["x=0"], 1), &["invert", "division by zero"]);
}

#[test]
fn an_element_of_the_wrong_type_fails_the_run() {
    let net = r#"<defun name="last"><in name="l" type="list"/><out name="x" type="long"/>
      <expression>${x} := stack_top (${l})</expression></defun>"#;
    assert_eq!(Project::new(net).run(&["l=List (1, 2L)"])["x"], ["2L"]);
    assert_mentions(&Project::new(net).fails(&["l=List (2L, 1)"], 1), &["last", "long"]);
}

/// A subnet that gives each of its inputs the next letter of a generator.
fn lettering(attributes: &str) -> Project {
    Project::new(format!(
        r#"<defun name="f"><in name="go" type="control" place="go"/><out name="name" type="string" place="names"/><net>
          <place name="go" type="control"/> <place name="names" type="string"/>
          <transition name="t" {attributes}>
            <defun><in name="go" type="control" place="go"/><out name="name" type="string" place="name"/><net>
              <place name="go" type="control"/> <place name="name" type="string"/> <place name="next" type="string" generator="yes"/>
              <transition name="u">
                <defun><in name="go" type="control"/><inout name="s" type="string"/><expression/></defun>
                <connect-in port="go" place="go"/> <connect-in port="s" place="next"/> <connect-out port="s" place="name"/>
              </transition>
            </net></defun>
            <connect-in port="go" place="go"/> <connect-out port="name" place="names"/>
          </transition></net></defun>"#
    ))
}

#[test]
fn a_called_subnet_is_fresh_for_each_firing_and_an_inlined_one_is_shared() {
    for called in ["", r#"inline="true" priority="0""#] {
        assert_eq!(lettering(called).run(&["go=[]"; 2])["name"], ["\"a\"", "\"a\""]);
    }
    let names = &lettering(r#"inline="true""#).run(&["go=[]"; 28])["name"];
    assert_eq!(names[..5], ["\"a\"", "\"aa\"", "\"ab\"", "\"b\"", "\"c\""]);
}

#[test]
fn a_generator_of_a_bounded_type_runs_out() {
    let net = r#"<defun name="f"><net><place name="letters" type="char" generator="true"/>
      <transition name="eat"><defun><in name="c" type="char"/><expression/></defun><connect-in port="c" place="letters"/></transition>
    </net></defun>"#;
    assert_mentions(&Project::new(net).fails(&[], 1), &["letters"]);
}

#[test]
fn virtual_places_map_through_several_levels_and_bring_their_tokens() {
    let net = r#"<defun name="f"><in name="n" type="int" place="n"/><out name="all" type="int" place="real"/><net>
      <place name="n" type="int"/> <place name="real" type="int"/>
      <transition name="outer">
        <defun><in name="n" type="int" place="n"/><tunnel name="v" type="int" place="v"/><net>
          <place name="v" type="int" virtual="true"><token><value>10</value></token></place> <place name="n" type="int"/>
          <transition name="inner">
            <defun><in name="n" type="int" place="w"/><tunnel name="w" type="int" place="w"/>
              <net><place name="w" type="int" virtual="true"><token><value>20</value><value>30</value></token></place></net>
            </defun>
            <connect-in port="n" place="n"/> <place-map virtual="w" real="v"/>
          </transition>
        </net></defun>
        <condition>${n} mod 2 :eq: 0</condition>
        <connect-in port="n" place="n"/> <place-map virtual="v" real="real"/>
      </transition></net></defun>"#;
    assert_eq!(Project::new(net).run(&["n=4", "n=5"])["all"], ["10", "20", "30", "4"]);
}

#[test]
fn results_leave_an_inlined_subnet_in_complete_tuples_and_a_called_one_all_together() {
    let net = r#"<defun name="f"><in name="x" type="int" place="x"/><out name="r" type="int" place="r"/><net>
      <place name="x" type="int"/> <place name="r" type="int"/>
      <transition name="t" inline="INLINE">
        <defun><in name="x" type="int" place="a"/><out name="a" type="int" place="a"/><out name="b" type="int" place="b"/><net>
          <place name="a" type="int"/> <place name="b" type="int"><token><value>0</value><value>0</value></token></place>
        </net></defun>
        <connect-in port="x" place="x"/> <connect-out port="a" place="r"/> <connect-out port="b" place="r"/>
      </transition></net></defun>"#;
    assert_eq!(Project::new(net.replace("INLINE", "true")).run(&["x=7"])["r"], ["0", "7"]);
    assert_eq!(Project::new(net.replace("INLINE", "false")).run(&["x=7"])["r"], ["0", "0", "7"]);
    let loose = net.replace(r#"<connect-out port="b" place="r"/>"#, "");
    for inline in ["true", "false"] {
        assert_mentions(&Project::new(loose.replace("INLINE", inline)).fails(&["x=7"], 1), &["`b`"]);
    }
}

#[test]
fn templates_nest_and_export_renamed_structs() {
    let boxing = r#"<template name="box"><template-parameter type="T"/><defun>
      <struct name="BOX"><field name="content" type="T"/></struct>
      <in name="x" type="T"/> <out name="boxed" type="BOX"/> <expression>${boxed.content} := ${x}</expression>
    </defun></template>"#;
    let twice = r#"<template name="twice"><defun><in name="x" type="U" place="x"/><out name="boxed" type="OUTER" place="two"/><net>
      <include-template href="box.xml"/>
      <specialize name="first" use="box"><type-map replace="T" with="U"/><type-get name="BOX"/></specialize>
      <specialize name="second" use="box">
        <type-map replace="T" with="BOX_OF_U"/><type-map replace="BOX" with="OUTER"/><type-get name="OUTER"/>
      </specialize>
      <struct name="BOX_OF_U"><field name="content" type="U"/></struct>
      <place name="x" type="U"/> <place name="one" type="BOX"/> <place name="same" type="BOX_OF_U"/> <place name="two" type="OUTER"/>
      <transition name="a"><use name="first"/><connect-in port="x" place="x"/><connect-out port="boxed" place="one"/></transition>
      <transition name="rename">
        <defun><in name="a" type="BOX"/><out name="b" type="BOX_OF_U"/><expression>${b} := ${a}</expression></defun>
        <connect-in port="a" place="one"/><connect-out port="b" place="same"/>
      </transition>
      <transition name="b"><use name="second"/><connect-in port="x" place="same"/><connect-out port="boxed" place="two"/></transition>
    </net></defun></template>"#;
    let net = r#"<defun name="f"><in name="x" type="char" place="x"/><out name="all" type="list" place="all"/><net>
      <include-template href="twice.xml"/>
      <specialize name="pack" use="twice"><type-map replace="U" with="char"/><type-map replace="OUTER" with="parcel"/><type-get name="parcel"/></specialize>
      <place name="x" type="char"/> <place name="parcels" type="parcel"/> <place name="all" type="list"/>
      <transition name="t"><use name="pack"/><connect-in port="x" place="x"/><connect-out port="boxed" place="parcels"/></transition>
      <transition name="list">
        <defun><in name="p" type="parcel"/><out name="l" type="list"/><expression>${l} := stack_push (List (), ${p})</expression></defun>
        <connect-in port="p" place="parcels"/><connect-out port="l" place="all"/>
      </transition></net></defun>"#;
    let project = Project::new(net).with("box.xml", boxing).with("twice.xml", twice);
    assert_eq!(project.run(&["x='q'"])["all"], ["List (Struct [content := Struct [content := 'q']])"]);
}

#[test]
fn the_outermost_specialization_of_a_name_wins() {
    let specialization = |value| {
        format!(
            r#"<template name="t"><defun><inout name="x" type="int"/><expression>${{x}} := {value}</expression></defun></template>
            <specialize name="set" use="t"/> <place name="a" type="int"/> <place name="b" type="int"/>"#
        )
    };
    let (outer, inner) = (specialization(1), specialization(2));
    let ports = r#"<in name="x" type="int" place="a"/><out name="x" type="int" place="b"/>"#;
    let arcs = r#"<connect-in port="x" place="a"/><connect-out port="x" place="b"/>"#;
    let subnet =
        format!(r#"<defun>{ports}<net>{inner}<transition name="u"><use name="set"/>{arcs}</transition></net></defun>"#);
    let net =
        format!(r#"<defun name="f">{ports}<net>{outer}<transition name="t">{subnet}{arcs}</transition></net></defun>"#);
    assert_eq!(Project::new(net).run(&["x=0"])["x"], ["1"]);
}

#[test]
fn a_list_is_spread_and_counted_before_a_transition_of_lower_priority_fires() {
    let net = r#"<defun name="f"><in name="l" type="list" place="lists"/><out name="n" type="unsigned long" place="n"/><net>
      <place name="lists" type="list"/> <place name="items" type="string"/> <place name="n" type="unsigned long"/>
      <place name="once" type="control"><token><value>[]</value></token></place>
      <transition name="spread" priority="1">
        <defun><inout name="l" type="list"/><expression/></defun>
        <connect-in port="l" place="lists"/> <connect-out-many port="l" place="items"/>
      </transition>
      <transition name="count">
        <defun><in name="once" type="control"/><inout name="n" type="unsigned long"/><expression/></defun>
        <connect-in port="once" place="once"/> <connect-number-of-tokens port="n" place="items"/> <connect-out port="n" place="n"/>
      </transition></net></defun>"#;
    assert_eq!(Project::new(net).run(&[r#"l=List ("a", "a")"#, "l=List ()", r#"l=List ("b")"#])["n"], ["3UL"]);
    assert_eq!(Project::new(net).run(&[])["n"], ["0UL"]);
}
