//! Which file of the library names an item of which other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// A module or an item, as its names from the crate's root.
type Route = Vec<String>;

/// For each module with a file of its own, written `relax::plan`, the others whose items it names.
/// A re-export is followed to the definition, and is no use itself. Unit tests are left out.
pub fn graph(src: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let mut files = Files::default();
    files.read(&src.join("lib.rs"), Vec::new());
    let used = |(module, file): (&Route, &File)| {
        let homes = file.named.iter().filter_map(|route| files.home(module, route));
        let others = homes.filter(|home| home != module && !home.is_empty());
        (module.join("::"), others.map(|home| home.join("::")).collect())
    };
    files.0.iter().filter(|(module, _)| !module.is_empty()).map(used).collect()
}

#[derive(Default)]
struct File {
    /// The paths that its code and its private imports name.
    named: Vec<Route>,
    /// What each imported name stands for.
    imported: BTreeMap<String, Route>,
    globs: Vec<Route>,
    defined: BTreeSet<String>,
}

#[derive(Default)]
struct Files(BTreeMap<Route, File>);

impl Files {
    fn read(&mut self, path: &Path, module: Route) {
        let syntax = syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap();
        let is_root = path.ends_with("mod.rs") || module.is_empty();
        let folder = if is_root { path.with_file_name("") } else { path.with_extension("") };
        let mut file = File::default();
        for item in &syntax.items {
            match item {
                Item::Mod(child) if child.attrs.iter().any(is_for_tests) => {}
                Item::Mod(child) if child.content.is_none() => {
                    let name = child.ident.to_string();
                    let paths = [format!("{name}.rs"), format!("{name}/mod.rs")];
                    let path = paths.iter().map(|p| folder.join(p)).find(|p| p.exists()).unwrap();
                    self.read(&path, [&module[..], &[name]].concat());
                }
                _ => file.visit_item(item),
            }
        }
        self.0.insert(module, file);
    }

    /// The module that defines what `route` means in the module `from`. `None` in another crate.
    fn home(&self, from: &[String], route: &[String]) -> Option<Route> {
        let (first, rest) = route.split_first()?;
        let child = [from, std::slice::from_ref(first)].concat();
        let file = &self.0[from];
        match first.as_str() {
            "crate" => self.home(&[], rest),
            "self" => self.home(from, rest),
            "super" => self.home(&from[..from.len() - 1], rest),
            _ if !rest.is_empty() && self.0.contains_key(&child) => self.home(&child, rest),
            _ if file.defined.contains(first) => Some(from.to_vec()),
            _ => match file.imported.get(first) {
                Some(origin) if origin[0] != *first => self.home(from, &[origin, rest].concat()),
                Some(origin) if self.0.contains_key(&child) => self.home(&child, &origin[1..]),
                Some(_) => None,
                None => (file.globs.iter().filter(|glob| glob[0] != *first))
                    .find_map(|glob| self.home(from, &[glob, route].concat())),
            },
        }
    }
}

fn is_for_tests(attribute: &syn::Attribute) -> bool {
    let list = attribute.meta.require_list();
    list.is_ok_and(|list| list.path.is_ident("cfg") && list.tokens.to_string().ends_with("test"))
}

impl File {
    fn import(&mut self, tree: &UseTree, mut route: Route, is_private: bool) {
        let (name, alias) = match tree {
            UseTree::Path(path) => {
                route.push(path.ident.to_string());
                return self.import(&path.tree, route, is_private);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|t| self.import(t, route.clone(), is_private));
            }
            UseTree::Glob(_) => return self.globs.push(route),
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        route.extend((name != "self").then(|| name.to_string()));
        self.named.extend(is_private.then(|| route.clone()));
        self.imported.insert(alias.unwrap_or_else(|| route[route.len() - 1].clone()), route);
    }
}

impl Visit<'_> for File {
    fn visit_item(&mut self, item: &Item) {
        let name = match item {
            Item::Use(item) => {
                let is_private = matches!(item.vis, syn::Visibility::Inherited);
                return self.import(&item.tree, Vec::new(), is_private);
            }
            Item::Const(item) => Some(&item.ident),
            Item::Enum(item) => Some(&item.ident),
            Item::Fn(item) => Some(&item.sig.ident),
            Item::Macro(item) => item.ident.as_ref(),
            Item::Static(item) => Some(&item.ident),
            Item::Struct(item) => Some(&item.ident),
            Item::Trait(item) => Some(&item.ident),
            Item::Type(item) => Some(&item.ident),
            _ => None,
        };
        self.defined.extend(name.map(ToString::to_string));
        visit::visit_item(self, item);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        // A lone name in lower case may be a local variable. If it is imported, that has counted.
        let route: Route = path.segments.iter().map(|part| part.ident.to_string()).collect();
        if route.len() > 1 || route[0].starts_with(char::is_uppercase) {
            self.named.push(route);
        }
        visit::visit_path(self, path);
    }
}
