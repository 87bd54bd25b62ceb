use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::net::limits::{MAX_EXPRESSION_DEPTH, MAX_NESTING};
use crate::net::{Bitset, Type};

/// Inputs, as names and literals.
type Inputs<'a> = &'a [(&'a str, &'a str)];

fn type_of(value: &Value) -> Type {
    match value {
        Value::Struct(fields) => {
            Type::Struct("s".into(), Arc::new(fields.iter().map(|(n, v)| (n.clone(), type_of(v))).collect()))
        }
        other => Type::named(other.type_name()).unwrap(),
    }
}

fn compiler<T>(inputs: Inputs, compile: impl FnOnce(Compiler) -> Result<T, Fault>) -> Result<(T, Vec<Value>), String> {
    let values: Vec<_> = inputs.iter().map(|(_, literal)| parse_value(literal).unwrap()).collect();
    let types: Vec<_> = values.iter().map(type_of).collect();
    let mut fuel = Fuel::default();
    let compiler = Compiler::new(inputs.iter().map(|(name, _)| *name).zip(&types), &mut fuel).unwrap();
    Ok((compile(compiler).map_err(|fault| format!("load: {}", fault.message))?, values))
}

/// The printed value of `${r}` after `program`, or the error with the time at which it came.
fn run(inputs: Inputs, program: &str) -> String {
    // An element of a list passes for any type, and so `${r}` is wrapped in one.
    let text = format!("{program}; ${{wrapped}} := stack_push (List (), ${{r}})");
    let result = compiler(inputs, |compiler| compiler.program(&text, [("wrapped", &Type::List)])).and_then(
        |((program, slots), mut frame)| {
            program.run(&mut frame).map_err(|error| format!("run: {error}"))?;
            Ok(frame[slots[0]].parts().map(Value::to_string).collect())
        },
    );
    result.unwrap_or_else(|error| error)
}

fn guard(inputs: Inputs, text: &str) -> (Expression, Vec<Value>) {
    compiler(inputs, |mut compiler| compiler.add(text, &Type::Bool, "a guard").map(|()| compiler.expression())).unwrap()
}

/// Each line is `expression => result`; for an error, the result is the time and a part of the message.
#[track_caller]
fn table(inputs: Inputs, cases: &str) {
    for case in cases.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (text, wanted) = case.rsplit_once(" => ").unwrap();
        let found = run(inputs, &if text.contains("${r") { text.into() } else { format!("${{r}} := {text}") });
        match wanted.split_once(": ").filter(|(time, _)| matches!(*time, "load" | "run")) {
            Some((time, part)) => assert!(found.starts_with(time) && found.contains(part), "{case}, but got {found}"),
            None => assert_eq!(found, wanted, "{text}"),
        }
    }
}

#[test]
fn literals_print_as_the_format_says() {
    table(
        &[],
        r#"
        [] => []
        0x11 => 17
        017l => 17L
        0x1fA => 506
        0xffuL => 255UL
        17u => 17U
        123456789012345678901234567890a => 123456789012345678901234567890A
        2f => 2.00000f
        2. => 2.00000
        25e-1 => 2.50000
        pi => 3.14159
        e => 2.71828
        0.0 => 0.00000
        100000.0 => 100000.
        999999.5 => 1.00000e+06
        0.0001 => 0.000100000
        0.00001234567 => 1.23457e-05
        1e300 * 1e300 => inf
        ''' => '''
        "a\"b\\c\d" => "a"b\c\d"
        {6 1} => { 6 1}
        { } => {}
        y(7 12) => y( 7 12)
        List(-1, "x", +2.5,) => List (-1, "x", 2.50000)
        Set {"a", 2L, 2, 1, [], true, 1} => Set {[], true, 1, 2, 2L, "a"}
        Set {List (2), List (1, 5), 1A, y(), {}} => Set {{}, y(), 1A, List (1, 5), List (2)}
        Map [2 -> "y", 1 -> "x", 2 -> "z"] => Map [1 -> "x", 2 -> "z"]
        Struct [lo := 1, hi := Struct []] => Struct [lo := 1, hi := Struct []]
        /* a /* nested */ comment */ 1 => 1
    "#,
    );
}

#[test]
fn malformed_text_is_refused_with_its_cause() {
    table(
        &[("x", "1")],
        r#"
        .5 => load: expected an operand
        +1 => load: expected an operand
        2147483648 => load: too big for int
        -2147483648 => load: too big for int
        4294967296U => load: too big for unsigned int
        1e39f => load: too big for float
        y(256) => load: expected `)`
        List (${x}) => load: expected a literal
        List (1 + 1) => load: expected `,` or `)`
        List (-1U) => load: cannot be applied
        Struct [a := 1, a := 2] => load: duplicate field `a`
        ${ x } => load: without blanks
        x => load: a variable is written `${x}`
        tolong (1) => load: unknown function `tolong`
        shared_bin (1) => load: shared values
        (1 => load: expected `)`
        1 2 => load: expected an operator
        "open => load: string is not closed
        /* open => load: comment is not closed
        ${x} + 1 := 2 => load: left side
        min (1) => load: takes 2 arguments, not 1
        abs (1, 2) => load: takes 1 argument, not 2
        stack_size () => load: not 0
    "#,
    );
}

#[test]
fn operators_bind_and_group_as_the_format_says() {
    table(
        &[("x", "1.25")],
        "
        2 * 7 mod 4 => 6
        -3 ^ 2 => 9
        2 ^ 3 ^ 2 => 512
        2.0 ** -1.0 => 0.500000
        10 - 3 - 2 => 5
        100 div 10 div 5 => 2
        1 + 2 * 3 :eq: 7 :and: 1 < 2 => true
        true || false && false => true
        1 | 6 & 2 => 3
        1 < 2 == true => true
        !true == false => true
        mod (7, 4) + 1 => 4
        - (7, 4) => 3
        :lt: (1, 2) => true
        ceil ${x} + 1.0 => 3.00000
        bitset_insert (bitset_insert {} 1UL) 2UL => { 6}
        ${a} := ${b} := 4 => 4
        ;; ${r} := 1;; ${r} := ${r} + 1; => 2
    ",
    );
}

#[test]
fn arithmetic_wraps_truncates_and_fails_where_it_should() {
    table(
        &[("zero", "0"), ("max", "9223372036854775807L"), ("u", "1UL")],
        r#"
        ${max} + 1L => -9223372036854775808L
        (${max} + 1L) div -1L => -9223372036854775808L
        (${max} + 1L) mod -1L => 0L
        3L ^ ${max} => -6148914691236517205L
        -7 div 2 => -3
        -7 % 2 => -1
        -7A mod 2A => -1A
        0 ^ 0 => 1
        2A ^ 100A => 1267650600228229401496703205376A
        -1A ^ 100000000000000000001A => -1A
        2 ^ -1 => load: negative exponent
        1 div 0 => load: division by zero
        1 div ${zero} => run: division by zero
        1.0 / 1e-310 => load: division by zero
        ${u} - 2UL => run: negative
        round (-2.5) => -3.00000
        floor (7L) => 7L
        abs (-2.5f) => 2.50000f
        sqrt (-1.0) => load: negative
        log (0.0) => load: not positive
        log (e) + sin (0.0) + cos (0.0) => 2.00000
        int (-2.9) => -2
        int (${max}) => -1
        ulong (-1) => 18446744073709551615UL
        long (-5A) => -5L
        bigint (1e20) => 100000000000000000000A
        double (3A) => 3.00000
        float (3U) => 3.00000f
        min (2 1) => 1
        min (1L, 2L) + max (1L, 2L) => 3L
        "a" + "b" :gt: "aa" => true
        false && 1 div ${zero} == 1 => false
        true || 1 div ${zero} == 1 => true
    "#,
    );
}

#[test]
fn constants_are_evaluated_more_laxly_than_variables() {
    table(
        &[("c", "'o'"), ("i", "9"), ("b", "true")],
        r#"
        'o' + 'k' => "ok"
        !0 => -1
        sqrt (9) => 3.00000
        int (true) => 1
        max ("a", "b") => "b"
        ${c} + 'k' => load: cannot be applied to char
        !${i} => load: cannot be applied to int
        sqrt (${i}) => load: cannot be applied to int
        int (${b}) => load: cannot be applied to bool
        max (${c}, 'k') => load: cannot be applied to char
    "#,
    );
}

#[test]
fn equality_goes_field_by_field_and_fails_on_reals_and_containers() {
    table(
        &[("s", "Struct [a := 1, b := \"x\"]"), ("x", "1.0"), ("l", "List ()"), ("c", "[]")],
        r#"
        ${s} == Struct [a := 1, b := "x"] => true
        ${s} :ne: Struct [a := 1, b := "y"] => true
        Struct [a := 0] == Struct [b := 0] => load: cannot be applied to record
        {1 0} == {1} => true
        y(1) != y(2) => true
        ${x} == 1.0 => run: cannot be applied to double
        ${l} == ${l} => run: cannot be applied to list
        ${c} == [] => run: cannot be applied to control
    "#,
    );
}

#[test]
fn container_functions_return_new_containers() {
    table(
        &[("l", "List (1, 2)"), ("s", "Set {2, 1}"), ("m", "Map [1 -> 'a']"), ("b", "{6}")],
        r#"
        stack_join (stack_push (${l}, "x"), ${l}) => List (1, 2, "x", 1, 2)
        stack_top (${l}) => 2
        stack_pop (${l}) => List (1)
        stack_size (${l}) + set_size (${s}) + map_size (${m}) => 5UL
        stack_empty (${l}) || set_empty (${s}) || map_empty (${m}) => false
        stack_pop (stack_pop (stack_pop (${l}))) => run: empty list
        set_top (Set {}) => load: empty set
        set_erase (set_insert (${s}, 0), 2) => Set {0, 1}
        set_top (${s}) => 1
        set_pop (${s}) => Set {2}
        set_is_element (${s}, 2L) => false
        set_is_subset (Set {2}, ${s}) && !set_is_subset (${s}, Set {2}) => true
        map_assign (map_assign (${m}, 1, 'b'), 0, 'c') => Map [0 -> 'c', 1 -> 'b']
        map_unassign (${m}, 1) => Map []
        map_is_assigned (${m}, 1) => true
        map_get_assignment (${m}, 1) => 'a'
        map_get_assignment (${m}, 2) => run: no key 2
        bitset_insert (${b}, 64UL) => { 6 1}
        bitset_delete (bitset_delete (${b}, 1UL), 999UL) => { 4}
        bitset_is_element (${b}, 2UL) && !bitset_is_element (${b}, 200UL) => true
        bitset_count (bitset_or (${b}, {3 1})) => 4UL
        bitset_and (${b}, {3}) => { 2}
        bitset_xor (${b}, {3}) => { 5}
        bitset_tohex ({10}) => "0x/000000000000000a/"
        bitset_fromhex ("0x/000000000000000a/0000000000000001/") => { 10 1}
        bitset_fromhex ("0x/a/") => load: malformed
    "#,
    );
}

#[test]
fn inference_refuses_what_the_format_refuses() {
    table(
        &[("i", "1"), ("u", "1U"), ("l", "List (Struct [a := 2L, b := true])"), ("s", "Struct [a := 1]")],
        r#"
        ${nobody} => load: unbound variable `${nobody}`
        ${i} + 1L => load: nothing converts implicitly
        ${i} / 2 => load: `div`
        -${u} => load: unsigned int
        ${i} := 1L => load: its type is int, not long
        ${s.b} => load: no field `b`
        ${i.a} := 1 => load: no field `a`
        ${s} := Struct [b := 1] => load: its type is Struct [a: int]
        ${r.x.y} := 1; ${r.a} := 2; ${r.x.z} := 3 => Struct [x := Struct [y := 1, z := 3], a := 2]
        ${t} := stack_top (${l}); ${r} := ${t.a} * 3L => 6L
        ${t} := stack_top (${l}); ${r} := ${t.a} * 3 => run: long and int
        ${t} := stack_top (${l}); ${r} := ${t.c} => run: no field `c`
        ${t} := stack_top (${l}); ${r} := !${t.b} => load: unknown type
        ${t} := stack_top (${l}); ${r} := ${t.b} && true => load: unknown type
        stack_size (stack_top (${l})) => load: unknown type
        stack_top (stack_push (List (), ${i})) + 1L => load: int and long
        stack_top (stack_push (List ("x"), ${i})) + 1 => load: several types
        ${i} := stack_top (stack_push (List ("x"), ${i})) => 1
    "#,
    );
}

#[test]
fn values_are_copied_although_containers_change_in_place() {
    table(
        &[("l", "List (1)"), ("s", "Struct [l := List (1), n := 0]"), ("no", "false")],
        "
        ${r} := ${l}; ${l} := stack_push (${l}, 2) => List (1)
        ${t} := stack_push (${l}, 2); ${r} := ${l} => List (1)
        ${t} := stack_push (${s.l}, 2); ${r} := ${s} => Struct [l := List (1), n := 0]
        ${t} := ${s}; ${s.n} := 1; ${r} := ${s} => Struct [l := List (1), n := 1]
        ${t} := ${s}; ${r} := ${s.l} => List (1)
        ${t} := ${l}; ${no} && stack_empty (${l} := List ()); ${r} := ${l} => List (1)
    ",
    );
}

#[test]
fn an_unshared_container_is_not_copied() {
    let text = "${s.l} := stack_push (${s.l}, stack_size (${s.l})); ${s.n} := ${s.n} + 1";
    let state = "Struct [l := List (), n := 0]";
    let ty = type_of(&parse_value(state).unwrap());
    let ((program, _), mut frame) = compiler(&[("s", state)], |compiler| compiler.program(text, [("s", &ty)])).unwrap();
    let address = |frame: &[Value]| match frame[0].field("l") {
        Some(Value::List(list)) => Arc::as_ptr(list),
        other => panic!("{other:?}"),
    };
    let before = address(&frame);
    program.run(&mut frame).unwrap();
    assert_eq!(address(&frame), before);
    assert_eq!(frame[0].to_string(), "Struct [l := List (0UL), n := 1]");
}

#[test]
fn a_guard_names_the_inputs_that_it_reads_and_splits_at_its_operators() {
    let inputs = [("a", "1"), ("b", "2"), ("c", "3")];
    let (whole, values) = guard(&inputs, "(${c} > 5 || ${c} > 2) && -${a} + 4 == ${c}");
    assert_eq!((whole.reads(), whole.holds(&values)), (&[0, 2][..], Ok(true)));
    let (either, and, equation) = whole.split().unwrap();
    assert_eq!((and, either), (Split::And, guard(&inputs, "${c} :gt: 5 :or: ${c} :gt: 2").0));
    let (left, equal, right) = equation.split().unwrap();
    assert_eq!((equal, left.reads(), right.reads()), (Split::Eq, &[0][..], &[2][..]));
    assert_eq!((left.eval(&values), left.split()), (Ok(Value::Int(3)), None));

    let (assigning, values) = guard(&inputs, "${a} := ${a} + ${b}; ${t} := ${a}; ${t} == 3");
    assert_eq!((assigning.holds(&values), assigning.split()), (Ok(true), None));
}

#[test]
fn nesting_is_accepted_up_to_the_limits_and_refused_beyond() {
    let nest = |open: &str, close: &str, depth| {
        run(&[("x", "1")], &format!("${{r}} := {}1{}", open.repeat(depth), close.repeat(depth)))
    };
    for (open, close) in [("(", ")"), ("abs (", ")"), ("- - ", ""), ("${x} ^ ", "")] {
        assert_eq!(nest(open, close, (MAX_EXPRESSION_DEPTH - 2) / open.matches('-').count().max(1)), "1", "{open}");
        assert!(nest(open, close, 100_000).contains("nested more than"), "{open}");
    }
    assert!(nest("List (", ")", MAX_NESTING - 1).starts_with("List (List ("));
    assert!(nest("List (", ")", 100_000).contains("nested more than"));
    assert_eq!(run(&[("x", "1")], &format!("${{r}} := 0{}", " + ${x}".repeat(20_000))), "20000");
}

#[test]
fn a_short_text_cannot_build_a_huge_value() {
    let repeated =
        |start: &str, step: &str| run(&[("l", "List (Struct [])")], &format!("${{r}} := {start}{}", step.repeat(300)));
    assert!(repeated("List ()", "; ${r} := stack_push (List (), ${r})").contains("nested more than"));
    assert!(repeated("stack_top (${l})", "; ${r.a} := ${r}").contains("nested more than"));
    assert!(repeated("2A", "; ${r} := ${r} * ${r}").contains("limit"));
    let doubling: String =
        (0..60).map(|i| format!("${{v{0}.a}} := ${{v{i}}}; ${{v{0}.b}} := ${{v{i}}};", i + 1)).collect();
    assert!(run(&[("v0", "1")], &doubling).contains("fields"));
    table(
        &[],
        "
        2A ^ 4000000000A => load: limit
        bitset_insert ({}, 18446744073709551615UL) => load: limit
    ",
    );
}

/// Any value; or, if `printable`, one whose printed form is exact.
fn values(printable: bool) -> impl Strategy<Value = Value> {
    let real = move || {
        any::<u64>().prop_map(move |bits| if printable { f64::from(bits as i8) / 8.0 } else { f64::from_bits(bits) })
    };
    let text = prop::collection::vec(any::<char>(), 0..6);
    let scalar = prop_oneof![
            Just(Value::Control),
            any::<bool>().prop_map(Value::from),
            (-i32::MAX..).prop_map(Value::from),
            (-i64::MAX..).prop_map(Value::from),
            any::<u32>().prop_map(Value::from),
            any::<u64>().prop_map(Value::from),
            real().prop_map(Value::from),
            real().prop_map(|x| Value::from(x as f32)),
            (0..128_u8).prop_map(Value::Char),
            text.prop_map(
                move |text| String::from_iter(text.iter().filter(|c| !printable || !"\"\\".contains(**c))).into()
            ),
            prop::collection::vec(any::<u64>(), 0..3).prop_map(|words| Bitset(words).into()),
            prop::collection::vec(any::<u8>(), 0..3).prop_map(|bytes| Value::Bytes(bytes.into())),
            any::<i128>().prop_map(|n| num_bigint::BigInt::from(n).into()),
        ];
    scalar.prop_recursive(4, 32, 4, |inner| {
        let several = || prop::collection::vec(inner.clone(), 0..4);
        prop_oneof![
            several().prop_map(Value::list),
            several().prop_map(|all| Value::Set(Arc::new(all.into_iter().collect()))),
            (several(), several()).prop_map(|(keys, all)| Value::Map(Arc::new(keys.into_iter().zip(all).collect()))),
            several().prop_map(|all| Value::record(["z", "a_1", "List"].into_iter().zip(all))),
        ]
    })
}

/// Statements that move lists between variables and fields.
fn shuffles() -> impl Strategy<Value = String> {
    let list = || prop::sample::select(&["${a}", "${b}", "${s.x}", "${s.y}", "${t.x}", "${t.y}"][..]);
    let statement = (0..6, list(), list(), list()).prop_map(|(form, to, one, other)| match form {
        0 => format!("{to} := {one}"),
        1 => format!("{to} := stack_push ({one}, stack_size ({other}))"),
        2 => format!("{to} := stack_join ({one}, {other})"),
        3 => format!("stack_size ({one}) > 1UL && stack_empty ({to} := {other})"),
        4 => "${s} := ${t}".into(),
        _ => "${t} := ${s}".into(),
    });
    prop::collection::vec(statement, 0..8).prop_map(|statements| statements.join(";"))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn values_survive_printing_and_parsing(value in values(true)) {
        prop_assert_eq!(parse_value(&value.to_string()), Ok(value.clone()));
        prop_assert_eq!(run(&[], &format!("${{r}} := {value}")), value.to_string());
    }

    #[test]
    fn values_survive_being_stored(value in values(false)) {
        let json = serde_json::to_string(&value).unwrap();
        prop_assert_eq!(serde_json::from_str::<Value>(&json).unwrap(), value);
    }

    /// An `Expression` copies wherever a `Program` may move.
    #[test]
    fn moving_values_gives_the_same_result_as_copying_them(statements in shuffles()) {
        let inputs = [("a", "List (1)"), ("b", "List ()"), ("s", "Struct [x := List (2), y := List (3, 4)]"), ("t", "Struct [x := List (), y := List (5)]")];
        let text = format!("{statements}; ${{r}} := stack_push (${{a}}, ${{s}})");
        let (copying, values) = compiler(&inputs, |mut c| c.add(&text, &Type::List, "it").map(|()| c.expression())).unwrap();
        prop_assert_eq!(run(&inputs, &text), copying.eval(&values).unwrap().to_string());
    }
}
