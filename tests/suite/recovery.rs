//! Which repair is chosen. Each text is also reached by edits, and compared with a fresh parse.

use reback::check::Dice;
use reback::{Document, check};

use crate::support::{assert_linear, edit, lua, messages, open, parse, rbg, sample, single_fault, tokens};

/// The text, with `‹missing›` and `«dropped»` marked.
fn marked(document: &Document) -> String {
    let mut text = document.text();
    let nodes: Vec<_> = document.root().descendants().collect();
    for node in nodes.into_iter().rev() {
        if node.is_missing() {
            text.insert_str(node.byte_range().start, &format!("‹{}›", node.kind()));
        } else if node.is_error() {
            text.replace_range(node.byte_range(), &format!("«{}»", node.text()));
        }
    }
    text
}

fn unmarked(marked: &str) -> String {
    let outside = marked.split(['‹', '›']).step_by(2);
    outside.collect::<String>().replace(['«', '»'], "")
}

/// Opens the text, and then takes out each of its first characters and puts it back.
#[track_caller]
fn assert_repaired(language: &str, wanted: &str) {
    let text = unmarked(wanted);
    let mut document = open(language, &text);
    assert_eq!(marked(&document), wanted);
    for at in 0..text.len().min(120) {
        edit(&mut document, at..at + 1, "");
        edit(&mut document, at..at, &text[at..=at]);
    }
}

/// The README promises this for at least 96% of faults. The conformance tests hold real files to 99%.
#[test]
fn one_fault_gives_one_diagnostic() {
    for name in ["c", "json", "lua", "pascal"] {
        let sample = sample(name);
        let tokens = tokens(name, sample);
        let mut dice = Dice::from_seed(1987, 1 << 16);
        let counts =
            (0..1000).map(|_| open(name, &single_fault(sample, &tokens, &mut dice).0).diagnostics().len());
        let counts: Vec<usize> = counts.filter(|&count| count > 0).collect();
        let single = counts.iter().filter(|&&count| count == 1).count();
        println!("{name}: {single} of {} faulty texts have one diagnostic", counts.len());
        assert!(counts.len() > 600 && 100 * single >= 96 * counts.len(), "{name}");
    }
}

#[test]
fn a_lost_opener_is_put_back_where_it_was() {
    assert_repaired("json", r#"{"a": ‹{›"b": 1, "c": 2}, "d": 3}"#);
    assert_repaired("lua", "x = 1 ‹if›s:match('a') then f() else g() end");
    assert_repaired("lua", "f(‹function›(a) return a end) g()");
    assert_repaired("c", "int a[] = ‹{›1, 2, 3 }; int b;");
}

#[test]
fn after_a_dropped_token_no_more_is_finished_than_need_be() {
    let rest = r#", {"b": 1}"#.repeat(100);
    assert_repaired("json", &format!(r#"[{{"c": [{{"a" «x»‹:›‹value›}}{rest}]}}]"#));
}

#[test]
fn a_closer_that_parsed_is_dropped_when_the_text_goes_on() {
    assert_repaired("json", r#"{"a": {"b": 1} «}», "c": 2, "d": 3}"#);
    assert_repaired("c", "int a[][1] = { {1} «}», {2}, {3}, {4} }; int b;");
}

#[test]
fn an_earlier_repair_names_only_what_it_changes() {
    let message =
        |text| messages(&open("json", text)).into_iter().map(|(_, message)| message).collect::<Vec<_>>();
    assert_eq!(message(r#"{"a": 1}, "b": 2}"#), ["unexpected `}`"]);
    assert_eq!(message(r#"{"a": "b": 2}, "c": 3}"#), ["expected `{`"]);
}

#[test]
fn a_repair_may_take_an_alternative_that_failed_sooner() {
    assert_repaired("c", "static const Reg all‹,› all[] = { {1, 2}, {3, 4} };");
}

#[test]
fn a_repair_may_go_back_into_a_call_that_was_remembered() {
    let rules =
        r#"all = outer "x" | outer "y" "z"; outer = "[" (list "x" | list); list = "(" ("a" | "y")* ")";"#;
    let wanted = format!("[ ( {}«)» y a a a ) y z", "a ".repeat(30));
    let mut document = rbg(rules, &unmarked(&wanted));
    assert_eq!(marked(&document), wanted);
    edit(&mut document, 64..65, "");
    edit(&mut document, 64..64, ")");
}

#[test]
fn what_is_unfinished_is_not_undone() {
    assert_repaired("lua", "f(‹)› local a = 1 g(a)");
    assert_repaired("c", "void f(void) { h(a[1]‹)›‹;› if (a) { g(a‹)›; } if (a) { g(a‹)›; } }");
}

#[test]
fn a_half_typed_item_is_finished_before_the_next() {
    let rest = r#", {"b": []}"#.repeat(100);
    assert_repaired("json", &format!(r#"[{{"k":‹value›‹,› "b": []}}{rest}]"#));
    assert_repaired("json", r#"[{"k": [‹]›‹,›"b": []}, {"b": []}]"#);
}

#[test]
fn a_line_that_a_stray_quote_turns_inside_out_closes_no_brackets() {
    let rest = ", {\"b\": 1}".repeat(100);
    assert_repaired("json", &format!("[{{\"a\": {{\"\"«id\": \"7\",\n\"c\"»: 2}}}}{rest}]"));
}

#[test]
fn a_missing_sign_is_likelier_than_a_whole_missing_body() {
    assert_repaired("lua", &format!("function a‹.› b(x) {} end", "g(x) ".repeat(300)));
}

#[test]
fn a_repair_that_fails_far_ahead_is_chosen_again() {
    let pairs = r#""k": [1, 2], "#.repeat(20);
    assert_repaired("json", &format!(r#"[{{"a": [1] «]», {pairs}"z": 0}}]"#));
    assert_repaired("json", &format!(r#"{{"a": [{{"b": 1}} «}}», {}2]}}"#, "1, ".repeat(60)));
}

#[test]
fn ambiguous_items_do_not_crowd_a_trial() {
    let prototypes = "API void f(State *s, Value *v);\n".repeat(30);
    assert_repaired("c", &format!("API void g(State *s)«)»;\n{prototypes}"));
}

/// Each call of a macro can start some twenty kinds of item, and each of its arguments can be several things.
#[test]
fn a_trial_runs_a_call_once_for_all_the_readings_that_make_it() {
    let calls = "DROP(a.b); x = (unsigned)(a.b); ".repeat(20);
    let wanted = format!("void f(void) {{ x = a[1] «)»; {calls}}}");
    assert_repaired("c", &wanted);
    let work = open("c", &unmarked(&wanted)).opening_work();
    assert!(work.repair_steps < 6000, "{work:?}");
}

#[test]
fn statements_go_on_after_an_early_return() {
    assert_repaired("lua", "local a = 1 return {a, a, a, a, a, a, a, a, a, a} «end» function f() end g()");
}

#[test]
fn a_first_error_is_repaired_alike_wherever_a_first_parse_pauses() {
    for count in 0..700 {
        let text = |opener| format!(r#"{{{}"a": {opener}"b": 1}}, "c": 2}}"#, r#""k": 0, "#.repeat(count));
        let mut document = open("json", &text("{"));
        edit(&mut document, 8 * count + 6..8 * count + 7, "");
        assert_eq!(messages(&document)[0].1, "expected `{`");
        check::store_is_sound(&open("json", &text(""))).unwrap();
    }
}

#[test]
fn errors_that_are_repaired_earlier_open_in_linear_work() {
    assert_linear(5000, |count| {
        let document = lua(&"a.b then f(1, 2) else g() end\n".repeat(count));
        assert_eq!(document.diagnostics().len(), count);
        document.opening_work().total()
    });
}

#[test]
fn an_unclosed_comment_or_string_ends_with_its_line() {
    assert_repaired("c", "int a; «/* b c»\nint d;");
    assert_repaired("lua", "«--[=[ a»\r\nb = [[c\n]] «--[[ d»\ne()");
}

#[test]
fn a_closer_far_below_still_closes() {
    let mut document = lua(&format!("--[[ a\n--[=[ b\n{}", "f()\n".repeat(500)));
    let end = document.len();
    edit(&mut document, end..end, "]=]");
    assert_eq!(messages(&document).len(), 1);
    assert_eq!(document.root().descendants().filter(|node| node.kind() == "call").count(), 0);
}

#[test]
fn unclosed_openers_are_lexed_in_linear_work() {
    let assert_cheap = |language, text: String, count| {
        let document = open(language, &text);
        assert_eq!(document.root().descendants().filter(|node| node.is_token()).count(), count);
        assert!(document.opening_work().bytes_lexed < 6 * text.len() as u64, "{language}");
    };
    assert_cheap("c", "/* a\n".repeat(200_000), 200_000);
    assert_cheap("lua", "--[[ ] ]=]\n".repeat(200_000), 200_000);
    assert_cheap("lua", (0..2000).map(|level| format!("[{0}[ ]{0} ]\n", "=".repeat(level))).collect(), 2000);

    let tags = r#"skip space = /\s+/; token tag = /<([0-9]+)>/ until "</$1>"; all = tag*;"#;
    let text: String = (0..200_000).map(|number| format!("<{number}> </ </x>\n")).collect();
    assert!(parse(tags, &text).opening_work().bytes_lexed < 6 * text.len() as u64);
}

#[test]
fn an_unclosed_token_that_nests_takes_the_rest() {
    let document = parse(r#"skip space = /\s+/; skip note = "(" until ")" nested; all = "a"*;"#, "a ( a\na");
    assert_eq!(marked(&document), "a «( a\na»");
}
