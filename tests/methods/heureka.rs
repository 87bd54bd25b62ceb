//! The races of the nets. Each test runs them with one procedure altered so that some of its calls never end.

use std::path::Path;

use crate::common::{checkout, json_lines, singflow, stderr, write};

/// Runs `decide.xpnet` on the ideal that `setup` defines.
const NET: &str = r#"<defun name="test">
  <include-structs href="types.xml"/>
  <out name="verdict" type="Verdict" place="verdict"/> <out name="evidence" type="Evidence" place="evidence"/>
  <net>
    <place name="start" type="control"><token><value>[]</value></token></place>
    <place name="options" type="Options">
      <token><value>Struct [method := "METHOD", codim_limit := 0L, seed := 1L, certify := true]</value></token>
    </place>
    <place name="variety" type="Variety"/> <place name="verdict" type="Verdict"/> <place name="witness" type="Witness"/>
    <place name="evidence" type="Evidence"/> <place name="refusal" type="string"/>
    <transition name="Setup">
      <defun>
        <in name="start" type="control"/> <out name="variety" type="Variety"/>
        <module name="setup" function="variety setup ()"/>
      </defun>
      <connect-in port="start" place="start"/> <connect-out port="variety" place="variety"/>
    </transition>
    <transition name="Decide">
      <include-function href="decide.xpnet"/>
      <connect-in port="variety" place="variety"/> <connect-in port="options" place="options"/>
      <connect-out port="verdict" place="verdict"/> <connect-out port="witness" place="witness"/>
      <connect-out port="evidence" place="evidence"/> <connect-out port="refusal" place="refusal"/>
    </transition>
  </net>
</defun>"#;

/// `stick()` notes its process and never returns; `awaitStuck()` and `awaitGone()` wait for that and for its end.
const HELPERS: &str = r#"
static proc stick() { write(":w FOLDER/stuck", string(system("pid"))); while (1) { pause_(); } }
static proc pause_() { int ignored = system("sh", "sleep 0.02"); }
static proc awaitStuck() { while (status("FOLDER/stuck", "exists") != "yes") { pause_(); } }
static proc awaitGone() { while (system("sh", "kill -0 $(cat FOLDER/stuck) 2>/dev/null") == 0) { pause_(); } }
"#;

struct Race {
    folder: tempfile::TempDir,
}

impl Race {
    fn new(method: &str, variables: usize, ideal: &str, projective: bool) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for entry in std::fs::read_dir(checkout("workflows/smooth")).unwrap().flatten() {
            std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        write(folder.path(), "test.xpnet", NET.replace("METHOD", method));
        let setup = format!(
            "version=\"1\";\nproc setup() {{ ring R = 101, (x(1..{variables})), dp;
             list variety = ideal({ideal}), poly(1), ideal(0), {}; exportto(Top, R); keepring R; return(variety); }}",
            u8::from(projective)
        );
        write(folder.path(), "setup.lib", setup);
        Self { folder }
    }

    /// Puts a copy of the library beside the net, where it hides the bundled one.
    fn edit(&self, library: &str, change: impl FnOnce(String) -> String) -> &Self {
        let copy = self.folder.path().join(library);
        let text = std::fs::read_to_string(&copy).unwrap_or_else(|_| {
            let helpers = HELPERS.replace("FOLDER", self.folder.path().to_str().unwrap());
            std::fs::read_to_string(checkout("singular-lib").join(library)).unwrap() + &helpers
        });
        std::fs::write(copy, change(text)).unwrap();
        self
    }

    fn begin(&self, library: &str, procedure: &str, code: &str) -> &Self {
        self.edit(library, |mut text| {
            let head = text.find(&format!("proc {procedure}(")).unwrap();
            let body = head + text[head..].find("\n{\n").unwrap() + 3;
            text.insert_str(body, code);
            text
        })
    }

    fn outputs(&self, workers: &str) -> serde_json::Value {
        let net = self.folder.path().join("test.xpnet");
        let output =
            singflow().arg("run").arg(net).args(["--json", "--timeout", "120", "-j", workers]).output().unwrap();
        assert!(output.status.success(), "{}", stderr(&output));
        json_lines(&output)[0]["outputs"].clone()
    }

    /// The verdict, after checking that a call was stuck and that its process is gone.
    fn verdict_despite_stuck_call(&self, workers: &str) -> String {
        let verdict = self.outputs(workers)["verdict"][0].as_str().unwrap().to_owned();
        let pid = std::fs::read_to_string(self.folder.path().join("stuck")).expect("a call got stuck");
        let state = std::fs::read_to_string(Path::new("/proc").join(pid.trim()).join("stat")).unwrap_or_default();
        assert!(state.is_empty() || state.contains(") Z "), "the stuck call lives on: {state}");
        verdict
    }
}

#[test]
fn the_first_singular_point_cancels_the_running_calls() {
    let race = Race::new("hybrid", 3, "x(2)^2*x(3) - x(1)^3", true);
    race.begin("smooth_hybrid.lib", "OpenChart", "if (chart[1] != 3) { stick(); } awaitStuck();");
    assert!(race.verdict_despite_stuck_call("3").contains("smooth := false"));
}

#[test]
fn a_competing_covering_wins_while_a_chart_is_stuck() {
    for workers in ["1", "2"] {
        let race = Race::new("hybrid", 3, "x(1)^2 + x(2)^2 + x(3)^2", true);
        let first = "if (chart[1] == 3) { stick(); } awaitStuck();";
        race.begin("smooth_hybrid.lib", "OpenChart", first);
        assert!(race.verdict_despite_stuck_call(workers).contains("smooth := true"));
    }
}

#[test]
fn the_local_heureka_cancels_the_remaining_minors_before_the_run_ends() {
    let race = Race::new("hybrid", 2, "x(1)^2 + x(2)^2 - 1", false);
    race.edit("smooth_hybrid.lib", |text| text.replace("> 5000", "> 0"))
        .begin("smooth_hybrid.lib", "PlanRivals", "if (size(known) == 0) { return(0, list()); } awaitGone();")
        .begin("smooth_minors.lib", "TryMinors", "if (turn == 0) { stick(); } awaitStuck();");
    assert!(race.verdict_despite_stuck_call("2").contains("smooth := true"));
}

#[test]
fn a_favourite_that_never_ends_does_not_starve_its_rivals_on_one_worker() {
    let race = Race::new("auto", 2, "x(1)^2 + x(2)^2 - 1", false);
    race.begin("smooth_minors.lib", "TryMinors", "stick();");
    let verdict = race.verdict_despite_stuck_call("1");
    assert!(verdict.contains("smooth := true") && verdict.contains("projection"), "{verdict}");
}

#[test]
fn a_rival_that_fails_is_only_lost() {
    let race = Race::new("auto", 2, "x(1)^2 + x(2)^2 - 1", false);
    race.begin("smooth_minors.lib", "TryMinors", "ERROR(\"no minors today\");");
    assert!(race.outputs("1")["verdict"][0].as_str().unwrap().contains("smooth := true"));
}

#[test]
fn the_hybrid_test_descends_once_for_each_codimension_above_the_limit() {
    let race = Race::new("hybrid", 4, "x(1)^2 + x(2)^2 - 1, x(3)^2 - x(1) - 2, x(4)^2 - x(2) - 3", false);
    let outputs = race.outputs("1");
    assert!(outputs["verdict"][0].as_str().unwrap().contains("smooth := true"));
    // A path names the chart by two numbers, and then each descent.
    let depth = |evidence: &serde_json::Value| {
        evidence.as_str()?.split_once("\"node\", path := List (")?.1.split_once(')').map(|p| p.0.split(',').count() - 2)
    };
    assert_eq!(outputs["evidence"].as_array().unwrap().iter().filter_map(depth).max(), Some(2));
}

#[test]
fn each_net_of_the_test_loads_by_itself_without_a_warning() {
    for entry in std::fs::read_dir(checkout("workflows/smooth")).unwrap().flatten() {
        if entry.path().extension().is_some_and(|extension| extension == "xpnet") {
            let output = singflow().arg("check").arg(entry.path()).output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty(), "{}", stderr(&output));
        }
    }
}
