//! The reader and the writer, against the files of a real Singular and against damaged ones.

use std::process::{Command, Stdio};
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// A declaration of what `expression` needs, and the expression.
const SAMPLES: [(&str, &str); 12] = [
    ("", "list(-7, \"a b\n\", bigint(-2)^70, intvec(1, 2), intmat(intvec(1, 2), 2, 1), list())"),
    ("bigintmat b[1][2] = 1, bigint(2)^40", "b"),
    ("proc f(int n) { return(n + 1); }", "f"),
    ("ring r = 32003, (x, y, z), wp(2, 3, 5)", "std(ideal(x3 - y2, 5z))"),
    ("ring r = 0, (x, y), (c, ds)", "module([x / 3 + y2, number(2)^99], [0, 0, -1])"),
    ("ring r = (0, s, t), x, lp", "matrix(ideal(s / (t + 1) * x, 2), 1, 2)"),
    ("ring r = (7, t), (x, y), (a(1, 2), Dp); minpoly = t2 + 1", "list(t * x + y, number(t))"),
    ("ring r = integer, x, dp", "-3x + bigint(2)^80"),
    ("ring r = 5, (x, y), dp; qring q = std(x2 - y)", "q"),
    ("ring r = 5, (x, d), dp; def w = nc_algebra(1, 1); setring w", "w"),
    ("ring o = 3, u, lp; ring r = 5, x, dp", "list(x, o, r, 2x)"),
    ("newstruct(\"pair\", \"int n, poly p\"); ring r = 5, x, dp; pair v; v.n = 4; v.p = 3x", "list(v, x)"),
];

fn singular(script: &str) -> String {
    let mut command = Command::new(crate::worker::singular::find(None).unwrap());
    command.args(["-q", "-t", "--no-rc", "--no-warn", "--execute", &format!("{script}; quit;")]);
    String::from_utf8(command.stdin(Stdio::null()).output().unwrap().stdout).unwrap()
}

/// The file that Singular writes for each sample.
static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let path = |i| folder.path().join(format!("{i}.ssi"));
    let write = |(i, (setup, value)): (usize, &(&str, &str))| {
        format!("{setup}; write(\"ssi:w {}\", {value});", path(i).display())
    };
    assert_eq!(singular(&SAMPLES.iter().enumerate().map(write).collect::<String>()), "");
    (0..SAMPLES.len()).map(|i| std::fs::read(path(i)).unwrap()).collect()
});

#[test]
fn singular_reads_what_is_written_as_the_value_that_it_wrote() {
    let folder = tempfile::tempdir().unwrap();
    let (mut originals, mut copies) = (String::new(), String::new());
    for (i, ((setup, expression), file)) in SAMPLES.iter().zip(&*FILES).enumerate() {
        let Document { version, values } = read(file).unwrap();
        let written = write(&values[0], version.unwrap()).unwrap();
        assert_eq!(read(&written).unwrap().values, values, "{expression}");
        let path = folder.path().join(format!("{i}.ssi"));
        // Singular applies the properties of a ring only when it reads on.
        std::fs::write(&path, [&written[..], b"1 0 \n"].concat()).unwrap();
        originals += &format!("{setup}; print(string({expression}));");
        copies += &format!(
            "{setup}; ring elsewhere = 2, e, dp; link l = \"ssi:r {}\"; def c{i} = read(l); def more{i} = read(l); print(string(c{i}));",
            path.display()
        );
    }
    let printed = singular(&originals);
    assert!(!printed.contains("   ? "), "{printed}");
    assert_eq!(singular(&copies), printed);
}

#[test]
fn the_kernel_sees_terms_and_weights() {
    let Value::Ideal(ring, generators) = read(&FILES[3]).unwrap().values.remove(0).into_plain() else { panic!() };
    assert_eq!((ring.prime(), ring.weights()), (Some(32003), Some(vec![2, 3, 5])));
    assert_eq!(generators[1], Poly::from_terms(&ring, [(32002, [0, 2, 0]), (0, [1, 0, 0]), (1, [3, 0, 0])]));
    assert_eq!(generators[0].terms().unwrap().collect::<Vec<_>>(), [(1, &[0, 0, 1][..])]);
}

#[test]
fn a_truncated_file_is_never_a_value() {
    for file in &*FILES {
        for length in 0..file.trim_ascii_end().len() + 1 {
            assert_eq!(read(&file[..length]), Err(Error::Truncated), "{}", String::from_utf8_lossy(&file[..length]));
        }
    }
}

#[test]
fn what_singular_would_misread_is_refused() {
    const RING: &str = "15 7 2 1 x 1 y 2 9 1 2 4 0 0 0";
    for (text, says) in [
        (format!("{RING} 6 2 1 0 1 0 1 0 2 0 "), "order of their ring"),
        (format!("{RING} 6 2 1 0 1 0 1 0 1 0 "), "order of their ring"),
        (format!("{RING} 6 1 7 0 1 0 "), "a residue"),
        (format!("{RING} 6 1 0 0 1 0 "), "other than zero"),
        (format!("{RING} 6 1 1 2 1 0 "), "a component"),
        (format!("{RING} 6 1 1 0 -1 0 "), "an exponent"),
        ("15 2047 1 1 x 2 9 1 1 4 0 0 0 6 0 ".into(), "a characteristic"),
        ("15 7 2 1 x 1 y 2 9 1 1 4 0 0 0 6 0 ".into(), "all variables"),
        ("15 7 1 1 x 2 9 1 5 4 0 0 0 6 0 ".into(), "a block"),
        ("15 0 1 1 x 2 9 1 1 4 0 0 0 3 6 1 0 ".into(), "denominator"),
        ("15 -5 3 6 0 ".into(), "an earlier ring"),
        ("15 -3 1 3 9,a 1 x 2 9 1 1 4 0 0 0 6 1 0 1 ".into(), "Galois field"),
        ("6 0 ".into(), "a ring before"),
        ("1 2147483648 ".into(), "32-bit"),
        ("2 1 ab ".into(), "a blank"),
        ("11 1 300 2 2 ls ".into(), "commands"),
        ("98 16 600 0 0 1 1 ".into(), "version 16"),
        ("77 ".into(), "byte 0"),
    ] {
        let error = read(text.as_bytes()).expect_err(&text).to_string();
        assert!(error.contains(says), "{text}: {error}");
    }
}

#[test]
fn nesting_is_bounded_and_counts_allocate_nothing() {
    let nested = |depth| format!("{}1 5 \n", "14 1 ".repeat(depth));
    let deepest = read(nested(MAX_DEPTH).as_bytes()).unwrap().values.remove(0);
    assert_eq!(write(&deepest, Version::OLDEST).unwrap(), nested(MAX_DEPTH).as_bytes());
    assert_eq!(read(nested(1_000_000).as_bytes()), Err(Error::TooDeep));
    assert_eq!(read(format!("5 {}", "-1 1 1 x 1 8 1 1 ".repeat(100_000)).as_bytes()), Err(Error::TooDeep));
    for huge in ["14 2147483647 ", "2 2147483647 ", "18 2147483647 2147483647 ", "15 7 1 1 x 1 8 1 1 0 6 2147483647 "] {
        assert_eq!(read(huge.as_bytes()), Err(Error::Truncated), "{huge}");
    }
}

#[test]
fn an_object_that_has_changed_or_gone_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let object = store::write(folder.path(), "a", &Value::Int(12)).unwrap();
    assert_eq!(store::read(folder.path(), &object).unwrap(), Value::Int(12));
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    std::fs::write(store::path(folder.path(), "a"), "1 13 \n").unwrap();
    assert!(matches!(store::verify(folder.path(), &object), Err(store::Error::Damaged(_))));
    std::fs::remove_file(store::path(folder.path(), "a")).unwrap();
    assert!(matches!(store::verify(folder.path(), &object), Err(store::Error::Missing(_))));
}

#[test]
fn an_object_that_appears_late_is_waited_for() {
    let (here, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let object = store::write(elsewhere.path(), "a", &Value::Int(1)).unwrap();
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| store::read(here.path(), &object));
        std::thread::sleep(std::time::Duration::from_millis(20));
        store::write(here.path(), "a", &Value::Int(1)).unwrap();
        assert_eq!(reader.join().unwrap().unwrap(), Value::Int(1));
    });
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_mutated_file_is_an_error_or_a_value_that_can_be_written_and_read(
        sample in 0..SAMPLES.len(),
        changes in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"0123456789- \n\xff"[..])), 1..4),
    ) {
        let mut file = FILES[sample].clone();
        for (place, byte) in changes {
            *place.get_mut(&mut file) = byte;
        }
        for value in read(&file).map(|document| document.values).unwrap_or_default() {
            prop_assert!(read(&write(&value, Version::NEWEST).unwrap()).is_ok());
        }
    }
}
