//! Predictions are compared with the times that their own run measured, so load on the machine does not matter.
//! benches/scaling.py compares them with other runs.

use super::*;

fn prediction(figures: &Value, workers: u64) -> &Value {
    figures["scaling"].as_array().unwrap().iter().find(|row| row["workers"] == workers).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn one_worker_takes_the_sum_of_the_calls_and_many_take_the_longest() {
    let folder = scratch();
    succeed(&mut naps(folder.path(), 1, &[(0, 50, false), (0, 300, false), (0, 100, false), (0, 50, false)]));
    let figures = figures(folder.path());
    let [one, many] = [1, 1024].map(|workers| number(&prediction(&figures, workers)["seconds"]));
    let sleep = &figures["transitions"][0];
    assert!((one - number(&figures["seconds"])).abs() < 1e-3, "{figures}");
    assert!((one - many - number(&sleep["seconds"]) + number(&sleep["longest"])).abs() < 1e-3, "{figures}");
}

#[test]
fn a_race_is_super_linear_and_its_guesses_are_declared() {
    let folder = scratch();
    let race = [(0, 1000, false), (0, 1001, false), (0, 1002, false), (0, 10, true), (0, 7, false), (0, 8, false)];
    succeed(&mut naps(folder.path(), 1, &race));
    let figures = figures(folder.path());
    assert!(number(&prediction(&figures, 4)["speedup"]) > 4.0, "{figures}");
    assert_eq!([4, 8].map(|workers| &prediction(&figures, workers)["guesses"]["never_started"]), [0, 2]);
}

#[test]
fn a_cancelled_call_gives_only_a_lower_bound() {
    let folder = scratch();
    succeed(&mut naps(folder.path(), 2, &[(0, 600_000, false), (0, 100, true)]));
    let figures = figures(folder.path());
    assert_eq!(figures["transitions"][0]["cancelled"], 1);
    // One worker would be stuck with the loser, but with two it does not matter how long that takes.
    let [one, two] = [1, 2].map(|workers| prediction(&figures, workers));
    assert_eq!(one["guesses"]["cut_short"], 1, "{figures}");
    assert!(number(&one["seconds_if_slower"]) > number(&one["seconds"]));
    assert_eq!(two["seconds_if_slower"], two["seconds"]);
}

#[test]
fn times_are_borrowed_where_tokens_would_meet_in_another_order() {
    let folder = scratch();
    let net = r#"<defun name="fold"><in name="x" type="int" place="x"/><net>
      <place name="x" type="int"/><place name="y" type="int"/><place name="sum" type="int"><token><value>0</value></token></place>
      <transition name="make"><defun><inout name="x" type="int"/><module name="m" function="make (x)">
        <code>int code = system("sh", "exec sleep " + string(x) + "e-3"); return(x);</code></module></defun>
        <connect-in port="x" place="x"/><connect-out port="x" place="y"/></transition>
      <transition name="add"><defun><in name="y" type="int"/><inout name="sum" type="int"/>
        <module name="m" function="add (y, sum)"><code>return(y + sum);</code></module></defun>
        <connect-in port="y" place="y"/><connect-inout port="sum" place="sum"/></transition>
    </net></defun>"#;
    succeed(run(folder.path(), write(folder.path(), "fold.xpnet", net), 1).args(["--put=x=1000", "--put=x=1"]));
    let figures = figures(folder.path());
    assert_eq!([1, 2].map(|workers| &prediction(&figures, workers)["guesses"]["borrowed"]), [0, 2]);
}

#[test]
fn the_critical_path_leads_through_the_last_call_of_each_phase() {
    let folder = scratch();
    succeed(&mut naps(
        folder.path(),
        2,
        &[(0, 1, false), (0, 200, false), (1, 200, false), (1, 1, false), (2, 1, false)],
    ));
    let figures = figures(folder.path());
    assert_eq!(figures["critical_path"][0]["calls"], 3, "{figures}");
}
