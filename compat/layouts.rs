// SPDX-License-Identifier: GPL-2.0

//! `layouts BINDINGS HEADERS OUT` writes a check that Rust and C lay out every structure alike.
//!
//! bindgen works layouts out with libclang, but the kernel may come from another compiler, and with
//! flags that libclang is not given. `BINDINGS` is what bindgen wrote, and `HEADERS` is the C that it
//! read, preprocessed by the kernel's compiler.
//!
//! `OUT.i` gets that C, and a table of each size, alignment and offset. The build compiles the table
//! into `OUT.bin`. `OUT.rs` then compares each entry with Rust's own value, at compile time.
//!
//! A bit-field has no offset, so only the members around it are checked. The driver uses none.

use std::{
    collections::{BTreeMap, BTreeSet},
    env,
    error::Error,
    fmt::Write,
    fs,
};
use syn::{Field, Fields, Item, Type};

/// The words to which bindgen adds an underscore, because Rust reserves them, and C does not.
const RESERVED: &str = "abstract alignof as async await become bool box crate dyn f32 f64 false final fn \
    gen i128 i16 i32 i64 i8 impl in isize let loop macro match mod move mut offsetof override priv proc \
    pub pure ref Self self str super trait true try type u128 u16 u32 u64 u8 unsafe unsized use usize \
    virtual where yield";

/// The starts of the names of fields that are only there to take up room.
const FILLERS: [&str; 5] = [
    "__bindgen_padding",
    "_bindgen_",
    "_bitfield_",
    "bindgen_union_field",
    "compat_filler",
];

/// The fields of each structure and union, by its name.
type Records = BTreeMap<String, Vec<Field>>;

/// One number, as an expression in each language.
struct Measure {
    c: String,
    rust: String,
}

fn records(bindings: syn::File) -> Records {
    let record = |item: Item| match item {
        Item::Struct(item) if item.generics.params.is_empty() => match item.fields {
            Fields::Named(fields) => Some((item.ident, fields)),
            _ => None,
        },
        Item::Union(item) => Some((item.ident, item.fields)),
        _ => None,
    };
    let records = bindings.items.into_iter().filter_map(record);
    records
        .map(|(name, fields)| (name.to_string(), fields.named.into_iter().collect()))
        .collect()
}

/// Returns each name that follows `struct` or `union` in the C, with that keyword.
fn tags(c: &str) -> BTreeSet<(&str, &str)> {
    let words: Vec<&str> = c
        .split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .filter(|word| !word.trim().is_empty())
        .collect();
    let pairs = words.windows(2).map(|pair| {
        let name =
            pair[1].trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_');
        (pair[0].trim_end(), name)
    });
    pairs
        .filter(|(keyword, _)| ["struct", "union"].contains(keyword))
        .collect()
}

fn name_of(field: &Field) -> String {
    field.ident.iter().map(ToString::to_string).collect()
}

fn c_name(rust: &str) -> &str {
    let is_reserved = |name: &&str| RESERVED.split(' ').any(|word| word == *name);
    rust.strip_suffix('_').filter(is_reserved).unwrap_or(rust)
}

/// Whether C has no name for this type, so that its members can be reached only through its parent.
fn is_anonymous(name: &str) -> bool {
    name.contains("_bindgen_ty_")
}

/// Lists the members of the record `name`, as paths in each language, and those of its anonymous parts.
fn members(records: &Records, name: &str) -> Vec<Measure> {
    let mut paths = Vec::new();
    for field in records.get(name).into_iter().flatten() {
        let rust = name_of(field);
        if FILLERS.iter().any(|start| rust.starts_with(start)) {
            continue;
        }
        let c = (!rust.starts_with("__bindgen_anon_")).then(|| c_name(&rust));
        let inner = match &field.ty {
            Type::Path(path) => path.path.get_ident().map(ToString::to_string),
            _ => None,
        };
        for member in inner.iter().filter(|name| is_anonymous(name)) {
            paths.extend(members(records, member).into_iter().map(|path| Measure {
                c: c.map_or(path.c.clone(), |c| format!("{c}.{}", path.c)),
                rust: format!("{rust}.{}", path.rust),
            }));
        }
        paths.extend(c.map(|c| Measure {
            c: c.into(),
            rust: rust.clone(),
        }));
    }
    paths
}

fn measures(records: &Records, headers: &str) -> Vec<Measure> {
    let tags = tags(headers);
    let mut measures = Vec::new();
    for (rust, fields) in records {
        // bindgen gives such a field to a type that C only declares.
        let is_incomplete = |field: &Field| ["_unused", "_address"].contains(&&*name_of(field));
        if is_anonymous(rust) || matches!(&fields[..], [field] if is_incomplete(field)) {
            continue;
        }
        let name = c_name(rust);
        let keyword = ["struct", "union"]
            .into_iter()
            .find(|&keyword| tags.contains(&(keyword, name)));
        let c = format!("{} {name}", keyword.unwrap_or_default());

        // bindgen drops the alignment of an empty structure, in which there is nothing to misalign.
        let alignment = (!fields.is_empty()).then_some(("__alignof__", "align_of"));
        for (in_c, in_rust) in [("sizeof", "size_of")].into_iter().chain(alignment) {
            measures.push(Measure {
                c: format!("{in_c}({})", c.trim()),
                rust: format!("::core::mem::{in_rust}::<{rust}>()"),
            });
        }
        measures.extend(members(records, rust).into_iter().map(|path| Measure {
            c: format!("__builtin_offsetof({}, {})", c.trim(), path.c),
            rust: format!("::core::mem::offset_of!({rust}, {})", path.rust),
        }));
    }
    measures
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, bindings, headers, out]: [String; 4] = Vec::from_iter(env::args())
        .try_into()
        .or(Err("usage: layouts BINDINGS HEADERS OUT"))?;
    let records = records(syn::parse_file(&fs::read_to_string(bindings)?)?);
    let mut c = fs::read_to_string(headers)?;
    let measures = measures(&records, &c);

    c += "const unsigned int compat_layouts[] __attribute__((section(\".layouts\"))) = {\n";
    let mut rust = String::new();
    for (index, measure) in measures.iter().enumerate() {
        writeln!(c, "\t{},", measure.c)?;
        writeln!(
            rust,
            "check({index}, {}, \"C and Rust differ in {}\");",
            measure.rust,
            measure.c.replace("__builtin_", "")
        )?;
    }
    fs::write(format!("{out}.i"), c + "};\n")?;
    fs::write(
        format!("{out}.rs"),
        format!(
            "const _: () = {{
                const TABLE: &[u8] = include_bytes!({:?});
                #[track_caller]
                const fn check(index: usize, in_rust: usize, message: &str) {{
                    let at = index * 4;
                    let in_c = u32::from_ne_bytes([TABLE[at], TABLE[at + 1], TABLE[at + 2], TABLE[at + 3]]);
                    assert!(in_c as usize == in_rust, \"{{}}\", message);
                }}
                {rust}
            }};\n",
            format!("{out}.bin")
        ),
    )?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_member_is_measured_under_its_name_in_c() {
        let bindings = "
            pub struct list { pub type_: u8, pub _bitfield_1: u8, pub __bindgen_anon_1: list__bindgen_ty_1 }
            pub union list__bindgen_ty_1 { pub count_: u8, pub pair: list__bindgen_ty_1__bindgen_ty_1 }
            pub struct list__bindgen_ty_1__bindgen_ty_1 { pub low: u8 }
            pub struct atomic_t { pub counter: i32 }
            pub union value { pub word: u32 }
            pub struct without_members {}
            pub struct declared { _unused: [u8; 0] }";
        let records = records(syn::parse_file(bindings).unwrap());
        let measures = measures(
            &records,
            "struct list{}; f(union\n  value *); struct declared; struct without_members {};",
        );

        let in_c: Vec<&str> = measures.iter().map(|measure| &*measure.c).collect();
        assert_eq!(
            in_c,
            [
                "sizeof(atomic_t)",
                "__alignof__(atomic_t)",
                "__builtin_offsetof(atomic_t, counter)",
                "sizeof(struct list)",
                "__alignof__(struct list)",
                "__builtin_offsetof(struct list, type)",
                "__builtin_offsetof(struct list, count_)",
                "__builtin_offsetof(struct list, pair.low)",
                "__builtin_offsetof(struct list, pair)",
                "sizeof(union value)",
                "__alignof__(union value)",
                "__builtin_offsetof(union value, word)",
                "sizeof(struct without_members)",
            ]
        );
        assert_eq!(
            measures[7].rust,
            "::core::mem::offset_of!(list, __bindgen_anon_1.pair.low)"
        );
    }
}
