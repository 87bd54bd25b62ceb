use quick_xml::events::Event;

use super::*;

const NET: &str = r#"<defun name="top"><in name="x" type="string" place="todo"/><net>
  <place name="todo" type="string"/> <place name="done" type="string"/> <place name="last" type="string"/>
  <place name="limit" type="long"><token><value>3L</value></token></place>
  <transition name="pick">
    <defun><inout name="x" type="string"/><in name="k" type="long"/><expression/>
      <condition><![CDATA[${k} :le: 3L && ${x} != "</text>\"&\\"]]></condition></defun>
    <connect-in port="x" place="todo"/><connect-read port="k" place="limit"/><connect-out port="x" place="done"/>
  </transition>
  <transition name="called"><include-function href="part.xpnet"/>
    <connect-in port="x" place="done"/><connect-out port="y" place="last"/></transition>
  <transition name="again"><include-function href="part.xpnet"/>
    <connect-in port="x" place="done"/><connect-out port="y" place="last"/></transition>
  <transition name="flat" inline="true"><include-function href="part.xpnet"/>
    <connect-in port="x" place="last"/><connect-out port="y" place="todo"/></transition>
</net></defun>"#;

const PART: &str = r#"<defun name="part"><in name="x" type="string" place="a"/><out name="y" type="string" place="b"/><net>
  <place name="a" type="string"/><place name="b" type="string"/>
  <transition name="work"><defun><inout name="x" type="string"/><module name="lib" function="step (x)"/></defun>
    <connect-in port="x" place="a"/><connect-out port="x" place="b"/></transition>
</net></defun>"#;

/// With nothing on the path, so that no other program can help.
fn draw(folder: &Path) -> Command {
    write(folder, "part.xpnet", PART);
    let mut command = singflow();
    command.current_dir(folder).env("PATH", "").arg("draw").arg(write(folder, "top.xpnet", NET));
    command
}

/// The visible texts of well-formed SVG.
fn texts(svg: &str) -> Vec<String> {
    let (mut reader, mut texts) = (quick_xml::Reader::from_str(svg), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) if tag.name().as_ref() == "text" => {
                let start = reader.buffer_position() as usize;
                let end = start + svg[start..].find('<').unwrap();
                texts.push(quick_xml::escape::unescape(&svg[start..end]).unwrap().into_owned());
            }
            Event::Eof => return texts,
            _ => {}
        }
    }
}

#[test]
fn the_svg_shows_places_transitions_guards_read_arcs_and_subnets() {
    let svg = succeed(&mut draw(scratch().path()));
    let texts = texts(&svg);
    for wanted in ["top", "todo", "limit ●", "pick", "called, again", "flat", "read"] {
        assert!(texts.iter().any(|text| text == wanted), "{wanted} is not in {texts:?}");
    }
    assert!(texts.join(" ").contains(r#"if k ≤ 3L && x != "</text>\"&\\""#), "{texts:?}");
    // Once inlined, and once for both callers.
    assert_eq!(texts.iter().filter(|text| *text == "step()").count(), 2);
    assert_eq!(svg.matches("<a href=\"#net1\">").count(), 2);
}

#[test]
fn a_drawing_may_begin_at_a_subnet_or_stop_above_it() {
    let folder = scratch();
    assert!(!succeed(draw(folder.path()).arg("--depth=0")).contains("net1"));
    assert_eq!(texts(&succeed(draw(folder.path()).arg("--subnet=again")))[..2], ["again", "a"]);
    let output = draw(folder.path()).arg("--subnet=other").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(stderr(&output).contains("calls no subnet `other`; it calls again, called"));
}

#[test]
fn the_name_of_the_file_chooses_the_format() {
    let folder = scratch();
    succeed(draw(folder.path()).args(["-o", "net.dot"]));
    let dot = std::fs::read_to_string(folder.path().join("net.dot")).unwrap();
    assert_eq!(dot, succeed(draw(folder.path()).arg("--format=dot")));
    assert!(dot.starts_with("digraph") && dot.contains("style=dashed") && dot.contains("subgraph cluster_0_0"));
    assert!(dot.contains(r#"\"</text>\\\"&amp;\\\\\""#), "{dot}");
    assert_eq!(draw(folder.path()).args(["-o", "net.png"]).output().unwrap().status.code(), Some(2));
}

#[test]
fn an_empty_net_and_the_largest_bundled_one_can_be_drawn() {
    let folder = scratch();
    let empty = write(folder.path(), "empty.xpnet", "<defun name='empty'><net/></defun>");
    assert_eq!(texts(&succeed(singflow().arg("draw").arg(empty))), ["empty"]);
    let svg = succeed(singflow().arg("draw").arg(checkout("workflows/smooth.xpnet")));
    assert!(texts(&svg).iter().any(|text| text == "DescentEmbeddingSmooth") && !svg.contains("NaN"));
}
