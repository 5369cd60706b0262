//! Nothing recurses on the depth of a document.

use reback::Visit;

use crate::support::{assert_linear, edit, json, lua, parse, rbg, sized};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn deep_brackets_are_parsed_edited_walked_and_dropped() {
    on_a_small_stack(|| {
        let depth = sized(100_000, 1_000_000);
        let mut document = json(&("[".repeat(depth) + &"]".repeat(depth)));
        edit(&mut document, depth..depth, "1");
        edit(&mut document, 0..1, "");
        assert_eq!(document.diagnostics().len(), 1);
        edit(&mut document, 0..0, "[");
        assert_eq!(
            document
                .root()
                .walk()
                .filter(|visit| matches!(visit, Visit::Leave(node) if node.kind() == "array"))
                .count(),
            depth
        );
        assert_eq!(
            document.root().descendant_for_byte_range(depth..depth).unwrap().ancestors().count(),
            depth + 1
        );
        assert_eq!(document.root().to_sexp().len(), "(document 1)".len() + "(array [ ]) ".len() * depth);
        edit(&mut document, depth..2 * depth + 1, "");
        assert_eq!(document.root().descendants().filter(|node| node.is_missing()).count(), depth);
    });
}

/// Any `(a)` may be the last cast, and the rest a chain of calls.
#[test]
fn a_chain_that_may_start_anywhere_in_a_row_is_followed_once() {
    let chains = [
        r#"call = call "(" e ")" | primary;"#,
        r#"call = call ~ "(" e ")" | primary;"#,
        r#"call = primary ("(" e ")")*;"#,
        r#"call = primary ("(" ~ e ")")*;"#,
    ];
    for chain in chains {
        let rules = format!(r#"all = e ";"; e = "(" "a" ")" e | call; primary = "(" e ")" | "a"; {chain}"#);
        for end in ["!", "; !", "( a", "( a , ) ;"] {
            println!("{chain} before {end}");
            assert_linear(300, |count| {
                let mut document = rbg(&rules, &format!("{}{end}", "(a)".repeat(count)));
                document.opening_work().total() + edit(&mut document, 3..3, "(a)").work().total()
            });
        }
    }
}

/// The second alternative of `e` calls what the first has left unfinished, with something else to follow.
#[test]
fn a_call_that_a_shared_dead_end_cut_short_is_not_recalled() {
    let rules = r#"lookahead unbounded; all = e "x" ";" | "(" "a" ")" call "y" ";";
        e = "(" "a" ")" e | call; call = call "(" "a" ")" | "(" "a" ")";"#;
    let document = rbg(rules, &format!("{} y ;", "(a)".repeat(80)));
    assert_eq!(document.diagnostics().next(), None);
    assert_eq!(document.opening_work().re_backs, 1);
}

#[test]
fn long_chains_take_linear_work() {
    on_a_small_stack(|| {
        let chains = [
            ("x = 1", "+1"),
            ("x = 1", "^1"),
            ("x = ", "- "),
            ("f", "()"),
            ("", "f(function() "),
            ("", "do "),
            ("", ")"),
            ("x = ", "{a="),
        ];
        for (start, link) in chains {
            assert_linear(sized(5000, 20_000), |count| {
                let mut document = lua(&format!("{start}{}", link.repeat(count)));
                let middle = start.len() + link.len() * count / 2;
                let edits = [edit(&mut document, middle..middle, link), edit(&mut document, 0..0, "( ")];
                document.opening_work().total()
                    + edits.iter().map(|change| change.work().total()).sum::<u64>()
            });
        }
    });
}

#[test]
fn a_hidden_recursion_gives_flat_children() {
    on_a_small_stack(|| {
        let document = parse(r#"all = item:_more; _more = "a" _more?;"#, &"a".repeat(200_000));
        assert_eq!(
            document.root().walk().filter(|visit| matches!(visit, Visit::Enter(_, Some("item")))).count(),
            200_000
        );
        assert_eq!(document.root().children().count(), 200_000);
    });
}
