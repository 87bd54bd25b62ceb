//! Each faulty net is refused, or warned about, with the file, the line and the cause.

use crate::{Project, assert_mentions};

/// Each line of `cases` is `XML => cause`. The XML replaces the `@` in `frame`, which has a line of its own.
#[track_caller]
fn expect(label: &str, frame: &str, cases: &str) {
    let line = frame[..frame.find('@').unwrap()].matches('\n').count() + 1;
    for case in cases.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (xml, cause) = case.rsplit_once(" => ").unwrap();
        let project = Project::new(frame.replace('@', xml));
        let messages = if label == "error" { project.refused() } else { project.accepted(&[]) };
        let start = format!("{label}: net.xpnet:{line}: ");
        assert!(
            messages.lines().any(|line| line.starts_with(&start) && line.contains(cause)),
            "{case}, but got\n{messages}"
        );
    }
}

const IN_FILE: &str = "@";

const IN_DEFUN: &str = r#"<defun name="f">
  <struct name="pair"><field name="a" type="int"/><field name="b" type="int"/></struct> <in name="x" type="int"/>
  @
</defun>"#;

const IN_NET: &str = r#"<defun name="f"><net>
  <place name="p" type="int"/> <place name="ids" type="int" generator="ON"/> <place name="text" type="string"/>
  <template name="drop"><defun><in name="x" type="T"/><expression/></defun></template>
  <template name="part"><defun><tunnel name="v" type="int" place="v"/><net><place name="v" type="int" virtual="1"/></net></defun></template>
  <specialize name="drop_int" use="drop"><type-map replace="T" with="int"/></specialize> <specialize name="part" use="part"/>
  @
</net></defun>"#;

const IN_TRANSITION: &str = r#"<defun name="f"><net>
  <place name="p" type="int"/> <place name="q" type="int"/> <place name="text" type="string"/>
  <place name="ids" type="int" generator="true"/>
  <transition name="t">
    <defun>
      <in name="x" type="int"/> <in name="y" type="int"/> <in name="m" type="unsigned long"/> <in name="n" type="unsigned long"/>
      <out name="r" type="int"/> <out name="s" type="int"/> <out name="groups" type="set"/> <module name="m" function="f (r, s, groups)"/>
    </defun>
    <connect-in port="x" place="p"/> <connect-out port="r" place="p"/> <connect-eureka port="groups"/>
    @
  </transition>
</net></defun>"#;

#[test]
fn malformed_files_are_refused() {
    expect(
        "error",
        IN_FILE,
        r#"
        ring r = 0, x, dp; => no root element
        <defun><expression/></defun><defun/> => more than one root
        <structs/> => must be <defun>
        <defun><expression></defun> => malformed XML
        <defun><expression/> => <defun> is not closed
        <defun name=f><expression/></defun> => malformed XML
        <defun name="f" name="g"><expression/></defun> => given twice
        <defun>hello<expression/></defun> => stray text `hello`
        <defun/> => has no body
        <defun><expression/><net/></defun> => second body
        <defun><in name="x"/><expression/></defun> => missing the attribute `type`
        <defun><include-structs href="nowhere.xml"/><expression/></defun> => `nowhere.xml` is not found
        <defun><net><transition name="t"><include-function href="net.xpnet"/></transition></net></defun> => cyclic include
    "#,
    );
}

#[test]
fn faulty_names_and_duplicates_are_refused() {
    expect(
        "error",
        IN_NET,
        r#"
        <place name="a-b" type="int"/> => invalid name `a-b`
        <place name="_a" type="int"/> => leading `_`
        <place name="a" type="integer"/> => unknown type `integer`
        <place name="a" type="int" virtual="maybe"/> => true or false
        <place name="p" type="int"/> => duplicate place `p`
        <struct name="ulong"/> => cannot be called `ulong`
        <struct name="s"><field name="a" type="s"/></struct> => unknown type `s`
        <struct name="s"><field name="a" type="int"/><struct name="a"/></struct> => duplicate field `a`
        <struct name="s"/><struct name="s"><field name="a" type="int"/></struct> => different definition
        <transition name="t"/> => has no body
        <transition name="t" priority="65536"><use name="drop_int"/></transition> => from 0 to 65535
        <transition name="t"><use name="drop"/></transition> => unknown function `drop`
        <transition name="t"><use name="drop_int"/></transition><transition name="t"/> => duplicate transition `t`
        <template name="empty"/> => has no body
        <template name="drop"><defun><expression/></defun></template> => duplicate template `drop`
        <specialize name="a" use="nothing"/> => unknown template `nothing`
        <specialize name="drop_int" use="drop"/> => duplicate specialization
        <specialize name="a" use="drop"><type-map replace="T" with="int"/><type-map replace="T" with="long"/></specialize> => duplicate type-map
        <template name="r"><defun><net><transition name="t"><use name="r"/></transition></net></defun></template><specialize name="r" use="r"/> => uses itself
    "#,
    );
}

#[test]
fn faulty_ports_are_refused() {
    expect(
        "error",
        IN_DEFUN,
        r#"
        <inout name="x" type="int"/><expression/> => duplicate input port `x`
        <out name="x" type="long"/><expression/> => different types
        <in name="y" type="int" place="p"/><expression/> => has no <net>
        <in name="y" type="int" place="p"/><net/> => unknown place `p`
        <in name="y" type="int" place="p"/><net><place name="p" type="long"/></net> => type mismatch
        <in name="y" type="inner"/><net><struct name="inner"/></net> => unknown type `inner`
        <out name="y" type="ideal" place="p"/><net><place name="p" type="singular"/></net> => type mismatch
        <out name="y" type="int"/><net/> => missing its `place`
        <tunnel name="p" type="int" place="p"/><net><place name="p" type="int"/></net> => not virtual
        <tunnel name="q" type="int" place="p"/><net><place name="p" type="int" virtual="true"/></net> => name of its place
    "#,
    );
}

#[test]
fn faulty_arcs_are_refused() {
    expect(
        "error",
        IN_TRANSITION,
        r#"
        <connect-in port="y" place="nowhere"/> => unknown place `nowhere`
        <connect-in port="z" place="q"/> => unknown port `z`
        <connect-in port="s" place="q"/> => not an input
        <connect-out port="y" place="q"/> => not an output
        <connect-in port="y" place="text"/> => the port `y` has type int, but the place `text` has type string
        <connect-out port="s" place="text"/> => type mismatch
        <connect-out-many port="s" place="q"/> => must have type list
        <connect-number-of-tokens port="y" place="q"/> => must have type unsigned long
        <connect-read port="y" place="p"/> => the place `p` twice
        <connect-in port="x" place="q"/> => two arcs to the input port `x`
        <connect-out port="r" place="q"/> => two arcs from the output port `r`
        <connect-number-of-tokens port="m" place="p"/><connect-number-of-tokens port="n" place="p"/> => counts the tokens of the place `p` twice
        <connect-eureka port="groups"/> => duplicate <connect-eureka>
        <connect-read port="y" place="ids"/> => read arc from the generator
        <connect-out port="s" place="ids"/> => arc into the generator
    "#,
    );
    expect(
        "error",
        IN_NET,
        r#"
        <transition name="t"><defun><inout name="x" type="int"/><expression/></defun></transition> => output port `x` of the transition `t` is not connected
        <transition name="t"><defun><inout name="x" type="int"/><expression/></defun><connect-eureka port="x"/></transition> => must have type set
        <transition name="t"><use name="drop_int"/><connect-eureka port="x"/></transition> => not an output
        <struct name="a"/><struct name="b"/><place name="a" type="a"/><transition name="t"><defun><in name="x" type="b"/><expression/></defun><connect-in port="x" place="a"/></transition> => type mismatch
    "#,
    );
}

#[test]
fn faulty_virtual_places_and_generators_are_refused() {
    expect(
        "error",
        IN_NET,
        r#"
        <place name="v" type="int" virtual="true"/> => is not inlined
        <transition name="t" inline="true"><use name="part"/></transition> => `v` has no mapping
        <transition name="t"><use name="part"/><place-map virtual="v" real="nowhere"/></transition> => unknown place `nowhere`
        <transition name="t"><use name="part"/><place-map virtual="v" real="text"/></transition> => type mismatch
        <transition name="t"><use name="part"/><place-map virtual="v" real="p"/><place-map virtual="v" real="p"/></transition> => duplicate place-map
        <transition name="t" priority="0"><defun><net><place name="w" type="int" virtual="true"/></net></defun><place-map virtual="w" real="p"/></transition> => is not inlined
        <transition name="t"><defun><in name="x" type="int" place="w"/><net><place name="w" type="int" virtual="true"/></net></defun><place-map virtual="w" real="ids"/></transition> => arc into the generator
        <place name="g" type="double" generator="true"/> => unsupported type double
        <place name="g" type="int" generator="true"><token><value>1</value></token></place> => cannot have initial tokens
        <place name="a" type="long"><token><value>1</value></token></place> => must have type long, not int
        <place name="a" type="int"><token><value>${x}</value></token></place> => unbound variable
    "#,
    );
}

#[test]
fn faulty_expressions_and_modules_are_refused() {
    expect(
        "error",
        IN_DEFUN,
        r#"
        <expression>${x} +</expression> => syntax error
        <expression>${y}</expression> => unbound variable `${y}`
        <expression>${x} + 1L</expression> => int and long
        <expression>1 div 0</expression> => division by zero
        <expression/><condition>${x}</condition> => must have type bool
        <out name="y" type="int"/><expression/> => `y` is left unassigned
        <out name="y" type="int"/><expression>${y} := 1L</expression> => must have type int, not long
        <out name="y" type="pair"/><expression>${y.a} := 1</expression> => not Struct [a: int]
        <out name="y" type="pair"/><expression>${y.b} := 1; ${y.a} := 1</expression> => declared order
        <out name="y" type="pair"/><expression>${y.a} := ${y.b} := 1; ${y.c} := 1</expression> => c: int
        <module name="m" function="f (x"/> => malformed function
        <module name="m" function="f (y)"/> => unknown port `y`
        <module name="m" function="x f ()"/> => unknown output port `x`
        <module name="m&quot;; quit;" function="f"/> => invalid module name
        <module name="m" function="f" eureka-group="a"><eureka-group>"b"</eureka-group></module> => group is given twice
        <module name="m" function="f"><eureka-group>${x}</eureka-group></module> => must have type string
    "#,
    );
    let call = |name, code| {
        format!(
            r#"<transition name="{name}"><defun><module name="m" function="f"><code>{code}</code></module></defun></transition>"#
        )
    };
    expect("error", IN_NET, &format!("{}{} => different definition", call("a", "1;"), call("b", "2;")));
}

#[test]
fn faulty_properties_are_refused() {
    let frame = r#"<defun name="f"><in name="x" type="int"/><out name="r" type="int"/><module name="m" function="r f (x)"/>
        <properties name="NAME">
        @
        </properties></defun>"#;
    expect(
        "error",
        &frame.replace("NAME", "singflow"),
        r#"
        <property key="rank" value="1L">1L</property> => both as attribute and as text
        <property key="rank">${x}</property> => not a literal
        <property key="rank">"${x}"</property> => must have type long, not int
        <property key="time_budget">3</property> => expression of type double
        <property key="heureka">1</property> => true or false
        <property key="on_failure">"x"</property> => is not an output
        <property key="on_failure">"r"</property> => must be a string
    "#,
    );
    expect(
        "error",
        &frame.replace("NAME", "fhg.drts.schedule"),
        r#"
        <property key="maximum_number_of_retries">"2"</property> => must have type unsigned long
        <property key="num_worker">"2UL"</property> => `num_worker`
        <property key="num_worker">"ulong (${x})"</property> => `num_worker`
    "#,
    );
    expect(
        "error",
        IN_DEFUN,
        r#"<expression/><properties name="singflow"><property key="share">2.0</property></properties> => applies only to"#,
    );
}

#[test]
fn what_cannot_carry_over_is_refused_by_name() {
    expect(
        "error",
        IN_DEFUN,
        r#"
        <module name="m" function="f"><cinclude href="vector"/></module> => <cinclude> is not supported
        <module name="m" function="f"><cxx flag="-O3"/></module> => <cxx> is not supported
        <module name="m" function="f"><ld flag="-lm"/></module> => <ld> is not supported
        <module name="m" function="f" pass_context="true"/> => `pass_context` is not supported
        <module name="m" function="f" require_function_unloads_without_rest="false"/> => `require_function_unloads_without_rest`
        <modules/> => <modules> is not supported
        <expression/><memory-buffer name="b"/> => <memory-buffer> is not supported
        <expression/><memory-getput/> => <memory-getput> is not supported
        <expression>shared_bin (1)</expression> => shared values
        <expression/><properties name="gspc.we.plugin"><property key="create"/></properties> => plugin
    "#,
    );
    expect(
        "error",
        IN_NET,
        r#"
        <place name="a" type="int" put_token="true"/> => `put_token` is not supported
        <place name="a" type="int" shared_sink="true"/> => `shared_sink` is not supported
        <place name="a" type="shared_p"/> => shared values
        <transition name="t" produce_shared="true"/> => `produce_shared` is not supported
        <transition name="t"><use name="drop_int"/><connect-response port="x" to="x"/></transition> => <connect-response> is not supported
    "#,
    );
}

#[test]
fn doubtful_nets_load_with_a_warning() {
    expect(
        "warning",
        IN_FILE,
        r#"
        <defun><expression/></defun> => has no name
        <defun name="f"><in name="x" type="int"/><net/></defun> => names no place
        <defun name="f"><out name="r" type="int"/><module name="m" function="f"/></defun> => gets no value
    "#,
    );
    expect(
        "warning",
        IN_NET,
        r#"
        <plaice name="a"/> => unknown element <plaice>
        <place name="a" type="int" colour="red" put_token="no"/> => the place `a` has no arcs
        <transition name="t"><use name="drop_int"/></transition> => the transition `t` has no arcs
        <transition name="t"><use name="drop_int"/></transition> => never fires
        <transition name="t"><use name="part"/><place-map virtual="v" real="p"/><place-map virtual="w" real="p"/></transition> => no virtual place `w`
        <transition name="t"><defun><net><place name="w" type="int" virtual="true"/></net></defun><place-map virtual="w" real="p"/></transition> => has no <tunnel>
        <transition name="t"><defun><out name="r" type="int" place="r"/><net><place name="r" type="int"/></net></defun></transition> => a token there fails the run
        <struct name="s"/><struct name="s"/> => the struct `s` is given twice
        <template name="u"><template-parameter type="T"/><template-parameter type="T"/><defun><expression/></defun></template> => `T` is given twice
        <specialize name="a" use="drop"><type-map replace="T" with="int"/><type-map replace="T" with="int"/></specialize> => type-map of `T` is given twice
        <specialize name="a" use="part"><type-get name="s"/><type-get name="s"/></specialize> => type-get of `s` is given twice
        <properties name="a"><property key="b">1</property><property key="b">2</property></properties> => `a.b` of net.xpnet:6 is overwritten
        <properties name="pnetc"><property key="speed"/></properties> => unknown property `pnetc.speed`
    "#,
    );
}

#[test]
fn an_error_within_an_expression_has_its_own_line() {
    let net = "<defun name=\"f\">\n<expression>\n${a} := 1 <!-- one\ntwo -->\n<![CDATA[${a} < 2;\n${b}]]>\n</expression></defun>";
    assert_eq!(Project::new(net).refused(), "error: net.xpnet:6: unbound variable `${b}`\n");
}

#[test]
fn independent_errors_are_reported_together() {
    let faulty = "<transition name=\"a\"><use name=\"no_a\"/></transition>\n<transition name=\"b\"><use name=\"no_b\"/></transition>";
    assert_mentions(
        &Project::new(IN_NET.replace('@', faulty)).refused(),
        &["6: unknown function `no_a`", "7: unknown function `no_b`"],
    );
}
