//! Analysis, on the worked answers of a lecture on LL(1) parsing and on grammars made for one point.

use reback::Language;
use reback::lab::{self, Analysis, AnalysisOptions, FindingKind};

const EXPRESSIONS: &str =
    "exp -> term exp'\nexp' -> addop term exp' | λ\naddop -> + | -\nterm -> factor term'
    term' -> mulop factor term' | λ\nmulop -> *\nfactor -> ( exp ) | num";

pub fn analyze(source: &str) -> Analysis {
    lab::analyze(source, &AnalysisOptions::default()).unwrap()
}

pub fn options(k: usize, bound: usize) -> AnalysisOptions {
    let mut options = AnalysisOptions::default();
    (options.k, options.bound) = (k, Some(bound));
    options
}

fn shown(set: &[Vec<String>]) -> String {
    let mut strings: Vec<_> =
        set.iter().map(|one| if one.is_empty() { "ε".to_owned() } else { one.concat() }).collect();
    strings.sort();
    strings.join(" ")
}

fn sets(analysis: &Analysis) -> Vec<String> {
    analysis
        .nonterminals
        .iter()
        .map(|one| format!("{}: {} / {}", one.name, shown(&one.first), shown(&one.follow)))
        .collect()
}

fn row(analysis: &Analysis, name: &str) -> String {
    let cells = analysis.nonterminal(name).unwrap().row.iter().map(|(next, all)| format!("{next}{all:?}"));
    let mut cells: Vec<_> = cells.collect();
    cells.sort();
    cells.join(" ")
}

/// The text at the place of each finding of this kind.
fn found(source: &str, kind: FindingKind) -> Vec<&str> {
    let findings = analyze(source).findings.into_iter().filter(|finding| finding.kind == kind);
    findings.map(|finding| &source[finding.place.span]).collect()
}

/// The scan of the lecture garbles FOLLOW(term') and has no FOLLOW for the rest on the first of its
/// two slides. These are the sets of the second.
#[test]
fn the_lectures_sets() {
    let expected = [
        "exp: ( num / $ )",
        "exp': + - ε / $ )",
        "addop: + - / ( num",
        "term: ( num / $ ) + -",
        "term': * ε / $ ) + -",
        "mulop: * / ( num",
        "factor: ( num / $ ) * + -",
    ];
    assert_eq!(sets(&analyze(EXPRESSIONS)), expected);
}

/// The scan has `0 | 1` as `011`.
#[test]
fn the_lectures_first_sets_of_statements() {
    let analysis =
        analyze("st -> ifst | other\nifst -> if ( exp ) st elsepart\nelsepart -> else st | λ\nexp -> 0 | 1");
    let first: Vec<_> = analysis.nonterminals.iter().map(|one| shown(&one.first)).collect();
    assert_eq!(first, ["if other", "if", "else ε", "0 1"]);
    let conflict = &analysis.nonterminal("elsepart").unwrap().conflicts[0];
    assert_eq!(
        (conflict.prefix.join(" "), conflict.lookahead.join(" ")),
        ("if ( 0 ) if ( 0 ) other".into(), "else".into())
    );
}

/// The scan loses the columns, has the 7 of `term'` as a slash, and drops the row of `mulop`.
#[test]
fn the_lectures_table() {
    let analysis = analyze(EXPRESSIONS);
    let rows: Vec<_> = analysis.nonterminals.iter().map(|one| row(&analysis, &one.name)).collect();
    let expected = [
        "([1] num[1]",
        "$[3] )[3] +[2] -[2]",
        "+[4] -[5]",
        "([6] num[6]",
        "$[8] )[8] *[7] +[8] -[8]",
        "*[9]",
        "([10] num[11]",
    ];
    assert_eq!(rows, expected);
    assert!(analysis.is_ll1() && analysis.findings.is_empty());
}

/// The scan runs the 7 and the 8 of `addop` together. They are in two cells, and no conflict.
#[test]
fn the_lectures_table_with_conflicts() {
    let source = "exp -> exp addop term | term\nterm -> term mulop factor | factor\nfactor -> ( exp ) | num\naddop -> + | -\nmulop -> *";
    let analysis = analyze(source);
    let rows: Vec<_> = analysis.nonterminals.iter().map(|one| row(&analysis, &one.name)).collect();
    assert_eq!(rows, ["([1, 2] num[1, 2]", "([3, 4] num[3, 4]", "([5] num[6]", "+[7] -[8]", "*[9]"]);
    let first: Vec<_> = analysis.nonterminals.iter().map(|one| shown(&one.first)).collect();
    assert_eq!(first, ["( num", "( num", "( num", "+ -", "*"]);
    assert_eq!((analysis.least_k, analysis.bound), (None, 8));
    assert_eq!(found(source, FindingKind::LeftRecursion), ["exp", "term"]);
}

#[test]
fn ll2_is_told_from_strong_ll2() {
    let analysis = lab::analyze("S -> a A a a | b A b a\nA -> b | ε", &options(2, 2)).unwrap();
    assert_eq!((analysis.least_k, analysis.least_strong_k), (Some(2), None));
    assert_eq!(sets(&analysis), ["S: aa ab bb / $", "A: b ε / aa ba"]);
    let conflict = &analysis.nonterminal("A").unwrap().conflicts[0];
    assert_eq!((&conflict.productions[..], conflict.prefix.concat()), (&[3, 4][..], "b".to_owned()));
}

#[test]
fn a_conflict_in_a_part_has_the_place_of_the_part() {
    let source = "s = (\"a\" | \"b\")? \"c\"\n  (x:\"d\" | \"e\")* \"f\"? \"f\";";
    let analysis = analyze(source);
    let parts =
        analysis.nonterminals[1..].iter().map(|one| (&source[one.place.span.clone()], one.least_k.unwrap()));
    let expected = [
        (r#"("a" | "b")"#, 1),
        (r#"("a" | "b")?"#, 1),
        (r#"(x:"d" | "e")"#, 1),
        (r#"(x:"d" | "e")*"#, 1),
        (r#""f"?"#, 2),
    ];
    assert_eq!(parts.collect::<Vec<_>>(), expected);
    let position = analysis.nonterminals[5].place.position;
    assert_eq!((position.line, position.column), (2, 18));
}

#[test]
fn guards_settle_conflicts_and_soft_tokens_cause_them() {
    assert!(analyze(r#"s = "if" s ("else" s | !"else") | "x";"#).is_ll1());
    assert!(!analyze(r#"s = "if" s ("else" s)? | "x";"#).is_ll1());
    let soft = analyze(r#"token name = /[a-z]+/; soft "from" as name; s = "from" name | name "=";"#);
    assert_eq!((row(&soft, "s").as_str(), soft.least_k), ("from[1, 2] name[2]", Some(2)));
}

#[test]
fn a_grammar_that_the_engine_refuses_is_analysed() {
    let source = "S -> N S a | b | D\nN -> n | ε\nD -> d D\nU -> u";
    assert_eq!(found(source, FindingKind::Refused), ["S"]);
    assert_eq!(found(source, FindingKind::LeftRecursion), ["S"]);
    assert_eq!(found(source, FindingKind::Unproductive), ["D"]);
    assert_eq!(found(source, FindingKind::Unreachable), ["U"]);
    assert_eq!(sets(&analyze(source))[0], "S: b n / $ a");
    let indirect = analyze("A -> B x | a\nB -> C y\nC -> A z");
    assert!(indirect.findings[0].message.ends_with("A => B => C => A"), "{:?}", indirect.findings);
}

#[test]
fn common_prefixes_are_found() {
    let analysis = analyze("ifSt -> if ( exp ) st else st | other | if ( exp ) st");
    assert_eq!(analysis.findings[0].message, "2 alternatives of `ifSt` start with `if ( exp ) st`");
    assert_eq!(analysis.findings[0].productions, [1, 3]);
}

#[test]
fn alternatives_that_can_never_win_are_found() {
    for (source, losers) in [
        ("S -> a S | b | a  S", &["a  S"][..]),
        ("S -> A | x S\nA -> y | x S", &["x S"]),
        ("S -> A A | a b\nA -> a | b", &["a b"]),
        (r#"s = "a" ~ "b" | "a" "c";"#, &[r#""a" "c""#]),
        (r#"s = "b" | !"a" "a";"#, &[r#"!"a" "a""#]),
        ("S -> a | a b", &[]),
        (r#"s = t | "a" "c"; t = "a" ~ "b" | u; u = "a" "c";"#, &[]),
        (r#"e = e ~ "+" e | e ~ "*" e | "n";"#, &[]),
    ] {
        assert_eq!(found(source, FindingKind::NeverWins), losers, "{source}");
    }
}

#[test]
fn a_lookahead_is_too_small_just_when_the_parser_refuses_a_sentence() {
    for lookahead in 1..=4 {
        let source =
            format!(r#"lookahead {lookahead}; s = a "x" "x" "y" | "b" a "z"; a = "a" | "a" "x" "x";"#);
        let refuses = crate::support::parse(&source, "axxxxy").diagnostics().next().is_some();
        assert_eq!(refuses, lookahead <= 2);
        assert_eq!(found(&source, FindingKind::ShortLookahead).len(), usize::from(refuses), "{source}");
    }
    assert_eq!(
        found(r#"lookahead 1; s = "a" "b" "c" "x" | "a" "b" "c" "y";"#, FindingKind::ShortLookahead),
        [""; 0]
    );
    assert_eq!(found(r#"lookahead 1; s = "if" s ("else" s)? | "x";"#, FindingKind::ShortLookahead), [""; 0]);
}

#[test]
fn the_bundled_grammars_are_analysed_in_few_steps_and_show_no_holes() {
    for name in Language::bundled_names() {
        let analysis = analyze(Language::bundled(name).unwrap().source());
        assert!(analysis.steps < 25_000_000 && analysis.bound >= 3, "{name}: {}", analysis.steps);
        assert!(!format!("{analysis:?}").contains("<#"), "{name}");
        assert_eq!(analysis.is_ll1(), ["json", "latex"].contains(&name), "{name}");
    }
}

#[test]
fn a_costly_k_is_refused() {
    let c = Language::bundled("c").unwrap();
    for (options, cause) in [
        (options(3, 1), "listing the sets for k = 3"),
        (options(1, 9), "trying the decisions"),
        (options(33, 1), "k = 33"),
    ] {
        let error = lab::analyze(c.source(), &options).unwrap_err();
        assert!(error.limit().is_some() && error.message().contains(cause), "{error}");
    }
}

#[test]
fn long_chains_and_huge_sentences_end_well() {
    let chain: String = (0..20_000).map(|n| format!("R{n} -> R{}\n", n + 1)).collect();
    assert_eq!(analyze(&format!("{chain}R20000 -> a | a b")).least_k, Some(2));
    let doubling: String = (0..80).map(|n| format!("R{n} -> R{0} R{0}\n", n + 1)).collect();
    let source = format!("S -> R0 T\nT -> a | a b\n{doubling}R80 -> x");
    assert!(lab::analyze(&source, &AnalysisOptions::default()).unwrap_err().limit().is_some());
    assert!(lab::generate(&source, &Default::default()).unwrap_err().limit().is_some());
}
