//! The page, as headless Chromium shows it.

use std::time::Duration;

use super::*;

/// Runs in the page after its own script. It points at every spot of the timeline, and notes what it is told.
const PROBE: &str = r#"<script>
  const canvas = document.getElementById("rows"), tip = document.getElementById("tip"), tips = new Set();
  const box = canvas.getBoundingClientRect();
  for (let y = 25; y < box.height; y += 30) for (let x = 0; x < box.width; x += 2) {
    canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: box.left + x, clientY: box.top + y }));
    if (!tip.hidden) tips.add(tip.textContent);
  }
  const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  const seen = {
    tips: [...tips],
    painted: pixels.filter((pixel) => pixel === 0xffaa7744).length,
    legend: document.getElementById("legend").textContent,
    result: document.getElementById("result").textContent,
    foreign: document.querySelectorAll("img, iframe, [src]").length + performance.getEntriesByType("resource").length,
    points: document.querySelectorAll(".plot circle").length,
    nodes: [...document.querySelectorAll(`#net text`)].map((text) => text.textContent),
  };
  document.body.textContent = `SEEN${JSON.stringify(seen)}SEEN`;
</script>"#;

fn look(folder: &Path) -> Value {
    let page = std::fs::read_to_string(report(folder)).unwrap() + PROBE;
    let page = format!("file://{}", write(folder, "probe.html", page).display());
    let usual = ["chromium", "chromium-browser", "google-chrome", "chrome-headless-shell"].map(String::from);
    let output = std::env::var("CHROMIUM").into_iter().chain(usual).find_map(|program| {
        let mut command = Command::new(program);
        // The sandbox cannot be had as root or in most containers.
        command.args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]);
        command.arg(format!("--user-data-dir={}", folder.join("profile").display()));
        command.args(["--window-size=1200,900", "--dump-dom", &page]).output().ok()
    });
    let output = output.expect("these tests need Chromium; install it, or name it in CHROMIUM");
    let dom = stdout(&output);
    let seen = html_escape::decode_html_entities(dom.split("SEEN").nth(1).unwrap_or_default()).into_owned();
    serde_json::from_str(&seen).unwrap_or_else(|_| panic!("the page's script failed: {}", stderr(&output)))
}

fn has_tip(seen: &Value, parts: &[&str]) -> bool {
    seen["tips"].as_array().unwrap().iter().any(|tip| parts.iter().all(|part| tip.as_str().unwrap().contains(part)))
}

#[test]
fn a_race_shows_its_result_its_winner_and_its_loser() {
    let folder = scratch();
    succeed(&mut naps(folder.path(), 2, &[(0, 600_000, false), (0, 200, true)]));
    let seen = look(folder.path());
    assert!(seen["result"].as_str().unwrap().contains("winner: Struct [phase := 0, milliseconds := 200"), "{seen}");
    assert!(has_tip(&seen, &["sleep\ncancelled", "worker 0", "600000"]), "{seen}");
    assert!(has_tip(&seen, &["sleep\ndone", "worker 1", "critical path"]), "{seen}");
    assert!(seen["painted"].as_u64().unwrap() > 1000, "{seen}");
    assert_eq!((&seen["legend"], &seen["points"], &seen["foreign"]), (&"sleepcancelled".into(), &11.into(), &0.into()));
    assert!(seen["nodes"].as_array().unwrap().contains(&"next_phase".into()));
}

#[test]
fn repeated_and_failed_calls_are_marked_and_users_text_stays_text() {
    const HOSTILE: &str = "</script><!--<img src=x>&amp;";
    let folder = scratch();
    let net = r#"<defun name="m"><in name="text" type="string"/><in name="mark" type="string"/>
      <module name="m" function="dieOnce (text, mark)"><code>
        int first = system("sh", "sleep 0.2; mkdir " + mark + " 2>/dev/null") == 0;
        if (first) { first = system("sh", "kill -9 " + string(system("pid"))); }
        ERROR(text);
      </code></module></defun>"#;
    let mut command = run(folder.path(), write(folder.path(), "<img src=y>.xpnet", net), 1);
    command.arg(format!("--put=text=\"{HOSTILE}\"")).arg(format!("--put=mark=\"{}/mark\"", folder.path().display()));
    assert_eq!(command.output().unwrap().status.code(), Some(1));
    let seen = look(folder.path());
    assert!(has_tip(&seen, &["its worker died", "attempt 1 of 2", HOSTILE]), "{seen}");
    assert!(has_tip(&seen, &["\nfailed", "attempt 2 of 2"]), "{seen}");
    assert!([HOSTILE, "<img src=y>"].iter().all(|text| seen["result"].as_str().unwrap().contains(text)), "{seen}");
    assert_eq!((&seen["legend"], &seen["foreign"]), (&"mrepeatedfailed".into(), &0.into()));
}

#[test]
fn a_run_can_be_looked_at_while_it_runs_and_after_it_was_killed() {
    let folder = scratch();
    let mut child = naps(folder.path(), 1, &[(0, 100, false), (0, 600_000, false), (0, 1, false)]).spawn().unwrap();
    let has_second_call = || {
        std::thread::sleep(Duration::from_millis(50));
        let output = singflow().arg("report").arg(folder.path().join("run")).arg("--json").output().unwrap();
        json_lines(&output).first().is_some_and(|figures| figures["transitions"][0]["calls"] == 2)
    };
    let was_seen = std::iter::repeat_with(has_second_call).take(1200).any(|seen| seen);
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(was_seen);
    assert_eq!(figures(folder.path())["transitions"][0]["never_started"], 1);
    let seen = look(folder.path());
    assert!(seen["result"].as_str().unwrap().contains("still going, or was killed"), "{seen}");
    assert!(has_tip(&seen, &["running at the last record", "600000"]), "{seen}");
}

#[test]
fn a_run_without_calls_has_a_page_and_another_folder_has_none() {
    let folder = scratch();
    succeed(&mut naps(folder.path(), 1, &[]));
    assert!(std::fs::read_to_string(report(folder.path())).unwrap().contains("winner: no tokens"));
    let output = singflow().arg("report").arg(folder.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(stderr(&output).contains("is not a run directory"));
}
