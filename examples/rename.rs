//! Renames a Lua variable in one transaction, and shows that the tree around it stays.

use reback::{Document, Language, Unit};

fn main() -> Result<(), reback::Error> {
    let lua = Language::bundled("lua")?;
    let mut document = Document::new(&lua, "local n = 1\nif t.n then\n  print(n, 'n')\nend\n")?;
    let statements: Vec<_> = document.root().children().map(|statement| statement.id()).collect();

    let names = document.root().descendants().filter(|node| node.kind() == "name" && node.text() == "n");
    let variables = names.filter(|name| name.field_name() != Some("field"));
    let edits: Vec<_> = variables.map(|name| (name.byte_range(), "count")).collect();
    let change = document.edit_all(edits)?;

    print!("{}", document.text());
    for range in change.changed_ranges() {
        println!("changed at {:?}", document.position(range.start, Unit::Char).expect("in the text"));
    }
    for statement in statements.into_iter().filter_map(|id| document.node(id)) {
        println!("still there: {statement:?}");
    }
    Ok(())
}
