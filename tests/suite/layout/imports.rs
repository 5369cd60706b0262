//! Finds which source files use which. It reads tokens and not syntax, so it sees into macro calls too.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The text of each file, by its path from the root of the package.
pub type Sources = BTreeMap<String, String>;

/// A path in Rust, such as `crate::store::Store`.
type ItemPath = Vec<String>;

/// The longest chain of re-exports that is followed. `use name::name;` of another crate would never end.
const MOST_RE_EXPORTS: usize = 16;

#[derive(Default)]
pub struct Imports {
    /// For each pair of files of which the first uses the second, one of the items that it names.
    pub uses: BTreeMap<Use, String>,
    /// For each file that hides where an item comes from, how it does so.
    pub hidden: BTreeMap<String, String>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub user: String,
    pub definer: String,
}

#[derive(Default)]
struct Module {
    file: String,
    /// The path behind each name that a `use` line brings in.
    imported: BTreeMap<String, ItemPath>,
    /// The paths in its code and in its private `use` lines.
    mentions: Vec<ItemPath>,
    has_path_attribute: bool,
}

/// The modules of one crate, by their paths from its root.
#[derive(Default)]
struct Crate {
    modules: BTreeMap<ItemPath, Module>,
    /// The modules that are declared under `#[cfg(test)]`.
    test_modules: Vec<ItemPath>,
}

enum Target<'c> {
    Module(ItemPath),
    Item { file: &'c str },
    OtherCrate,
}

pub fn read(sources: &Sources) -> Imports {
    let mut roots: Vec<&str> = sources.keys().filter_map(|file| file.strip_suffix("main.rs")).collect();
    roots.extend(["src/", ""]);
    let mut crates: BTreeMap<&str, Crate> = BTreeMap::new();
    for (file, text) in sources {
        let root = roots.iter().find(|root| file.starts_with(**root)).unwrap();
        let mut path: ItemPath =
            file[root.len()..].trim_end_matches(".rs").split('/').map(String::from).collect();
        path.pop_if(|last| ["mod", "lib", "main"].contains(&last.as_str()));
        let tokens = text.parse().unwrap_or_else(|error| panic!("{file}: {error}"));
        crates.entry(root).or_default().scan(file, &path, tokens);
    }
    let mut imports = Imports::default();
    crates.values().for_each(|one| one.add_to(&mut imports));
    imports
}

impl Crate {
    /// Notes the imports and the paths among `tokens`, which lie in the module at `path`.
    fn scan(&mut self, file: &str, path: &[String], tokens: TokenStream) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for length in 0..path.len() {
            self.modules.entry(path[..length].to_vec()).or_default();
        }
        self.modules.entry(path.to_vec()).or_default().file = file.to_owned();
        let mut at = 0;
        while at < tokens.len() {
            let (before, rest) = tokens.split_at(at);
            let module = self.modules.get_mut(path).unwrap();
            at += match rest {
                [hash, TokenTree::Group(attribute), item @ ..] if is(hash, "#") => {
                    let attribute = attribute.stream().to_string().replace(' ', "");
                    module.has_path_attribute |= attribute.starts_with("path=");
                    let test_code = &item[..if attribute == "cfg(test)" { item_length(item) } else { 0 }];
                    if let [.., keyword, name, _] = test_code
                        && is(keyword, "mod")
                    {
                        self.test_modules.push([path, &[name.to_string()]].concat());
                    }
                    2 + test_code.len()
                }
                [keyword, name, TokenTree::Group(body), ..] if is(keyword, "mod") => {
                    self.scan(file, &[path, &[name.to_string()]].concat(), body.stream());
                    3
                }
                [keyword, _name, ..] if is(keyword, "mod") => 2,
                // `use<'a>` is a bound, and no import.
                [keyword, next, ..] if is(keyword, "use") && !is(next, "<") => {
                    let end = rest.iter().position(|token| is(token, ";")).unwrap();
                    let is_public = before.iter().rev().take(2).any(|token| is(token, "pub"));
                    module.import(Vec::new(), &rest[1..end], is_public);
                    end
                }
                // A name after one dot is a field or a method. After two, it ends a range.
                [dot, TokenTree::Ident(_), ..]
                    if is(dot, ".") && !before.last().is_some_and(|last| is(last, ".")) =>
                {
                    2
                }
                [TokenTree::Ident(_), ..] => {
                    let mention = leading_path(rest);
                    let length = 3 * mention.len() - 2;
                    // A variable may have the name of a re-exported function, but it is not called.
                    let is_variable = length == 1
                        && mention[0].starts_with(char::is_lowercase)
                        && !rest.get(1).is_some_and(|next| is_group(next, Delimiter::Parenthesis));
                    if !is_variable {
                        module.mentions.push(mention);
                    }
                    length
                }
                [TokenTree::Group(group), ..] => {
                    self.scan(file, path, group.stream());
                    1
                }
                _ => 1,
            };
        }
    }

    fn add_to(&self, imports: &mut Imports) {
        for (path, module) in &self.modules {
            if self.test_modules.iter().any(|tests| path.starts_with(tests)) {
                continue;
            }
            let user = &module.file;
            if module.has_path_attribute {
                imports.hidden.insert(user.clone(), "it has a `#[path]`".to_owned());
            }
            for mention in &module.mentions {
                let named = mention.strip_suffix(&["*".to_owned()]);
                match self.resolve(path, named.unwrap_or(mention), MOST_RE_EXPORTS) {
                    Target::Item { file } if file != user => {
                        let one = Use { user: user.clone(), definer: file.to_owned() };
                        imports.uses.entry(one).or_insert_with(|| mention.join("::"));
                    }
                    Target::Module(_) if named.is_some() => {
                        imports.hidden.insert(user.clone(), format!("it imports `{}`", mention.join("::")));
                    }
                    _ => {}
                }
            }
        }
    }

    /// What `mention` stands for in the module at `from`.
    fn resolve(&self, from: &[String], mention: &[String], re_exports_left: usize) -> Target<'_> {
        let mut path = from.to_vec();
        for (index, name) in mention.iter().enumerate() {
            let module = &self.modules[&path];
            let child = [&path[..], std::slice::from_ref(name)].concat();
            // A function may have the name of a module, so a last name is first sought among the imports.
            let imported = module.imported.get(name);
            let is_child =
                self.modules.contains_key(&child) && (index + 1 < mention.len() || imported.is_none());
            match (name.as_str(), imported) {
                ("self", _) => {}
                ("crate", _) => path.clear(),
                ("super", _) => _ = path.pop(),
                _ if is_child => path = child,
                (_, Some(_)) if re_exports_left == 0 => return Target::OtherCrate,
                (_, Some(origin)) => match self.resolve(&path, origin, re_exports_left - 1) {
                    Target::Module(inner) => path = inner,
                    target => return target,
                },
                (_, None) if index == 0 => return Target::OtherCrate,
                (_, None) => return Target::Item { file: &module.file },
            }
        }
        Target::Module(path)
    }
}

impl Module {
    /// Reads a tree such as `a::{self, b as c}`, which comes after `path`.
    fn import(&mut self, mut path: ItemPath, tree: &[TokenTree], is_public: bool) {
        let mut parts = tree.split(|token| is(token, "as"));
        for token in parts.next().unwrap() {
            if let TokenTree::Group(group) = token {
                let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                for branch in inner.split(|token| is(token, ",")).filter(|branch| !branch.is_empty()) {
                    self.import(path.clone(), branch, is_public);
                }
                return;
            } else if !is(token, ":") {
                path.push(token.to_string());
            }
        }
        path.pop_if(|last| last == "self");
        let name = parts.next().map_or(path.last().unwrap().clone(), |alias| alias[0].to_string());
        if !is_public || name == "*" {
            self.mentions.push(path.clone());
        }
        if name != "*" && name != "_" {
            self.imported.insert(name, path);
        }
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(name) => name == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    }
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// The names of the path that `tokens` start with. Each `::` is two tokens.
fn leading_path(mut tokens: &[TokenTree]) -> ItemPath {
    let mut path = vec![tokens[0].to_string()];
    while let [_, first, second, TokenTree::Ident(name), ..] = tokens
        && is(first, ":")
        && is(second, ":")
    {
        path.push(name.to_string());
        tokens = &tokens[3..];
    }
    path
}

/// How many tokens the item at the start of `tokens` has. A field or a variant has none, so it counts as
/// code.
fn item_length(tokens: &[TokenTree]) -> usize {
    let is_last = |token: &TokenTree| is(token, ";") || is_group(token, Delimiter::Brace);
    let length = tokens.iter().position(is_last).map_or(0, |last| last + 1);
    let keywords = ["mod", "use", "fn", "impl", "struct", "enum", "const", "static", "type"];
    let is_item = tokens[..length].iter().any(|token| keywords.iter().any(|keyword| is(token, keyword)));
    if is_item { length } else { 0 }
}
