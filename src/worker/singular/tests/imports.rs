use super::*;
use crate::worker::singular::import;

impl Bench {
    async fn import(&mut self, content: impl AsRef<[u8]>, name: &str, ty: &str) -> Result<Value, Failure> {
        self.calls += 1;
        let (file, prefix) = (self.write("input", content), format!("put{}", self.calls));
        import(&find(None).unwrap(), &file, &port(name, ty), self.folder.path(), &prefix).await
    }
}

#[tokio::test]
async fn a_script_gives_the_variable_that_fits_the_port() {
    let mut bench = Bench::new();
    for (script, ty, expected) in [
        ("ring r = 0, x, dp; ideal K = x2; poly f = x", "ideal", "x2"),
        ("\u{feff}ring r = 0, x, dp;\r\nideal I = x; ideal wanted = x3; // last\r\nquit;", "ideal", "x3"),
        ("LIB \"general.lib\"; ring r = 0, x, dp; ideal J = x; ideal I = x4; I; $", "ideal", "x4"),
        ("ring r = (9, t), x, dp; poly f = t^4 * x;", "singular", "-x"),
        ("int n = 6 * 7;", "long", "42"),
        ("ring r = 5, u, lp;", "ring", "(ZZ/5),(u),(lp(1),C)"),
    ] {
        let value = bench.import(script, "wanted", ty).await.unwrap_or_else(|failure| panic!("{script}: {failure}"));
        assert_eq!(bench.text("a", &[value]).await, expected);
    }
}

#[tokio::test]
async fn an_unfit_file_is_refused_with_its_name_and_the_cause() {
    let mut bench = Bench::new();
    for (content, cause) in [
        ("ring r = 0, x, dp; ideal A = x; ideal B = x2;", "more than one ideal"),
        ("ring r = 0, x, dp;", "no ideal"),
        ("ring r = 0, x, dp; ideal I = y;", "`y`"),
        ("if (1) {", "unclosed brace"),
        ("string s = read(\"\");", "waits for input"),
        ("98 13 538 0 0\n15 7 1 1 x 2 9 1 1 4 0 0 0 \n7 1 1 1 0", "truncated"),
        ("98 13 538 0 0\n1 5 \n", "expected ideal"),
    ] {
        assert_says(&bench.import(content, "wanted", "ideal").await.unwrap_err(), &["input: ", cause]);
    }
}

#[tokio::test]
async fn an_ssi_file_of_either_version_is_read() {
    let mut bench = Bench::new();
    // The ordering `ds` is number 15 in the one and 16 in the other.
    for file in [
        "98 13 538 0 0\n5 7 1 1 x 2 15 1 1 4 0 0 0 \n6 2 1 0 0 3 0 1 \n",
        "98 15 541 0 0\n15 -6 0 7 1 1 x 2 16 1 1 4 0 0 0 \n6 2 1 0 0 3 0 1 \n",
    ] {
        let value = bench.import(file, "f", "poly").await.unwrap();
        assert_eq!(bench.text("a, ordstr(basering)", &[value]).await, "1+3x,ds(1),C");
    }
}
