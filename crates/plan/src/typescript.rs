//! Generates `src/plan/generated.ts`. The test fails when that file is stale, and rewrites it when `UPDATE` is set.

use std::collections::BTreeMap;
use std::path::Path;

use ts_rs::{Config, TS, TypeVisitor};

use crate::{Command, Expr, ExprKind, Relation, RelationKind, Slot};

const HEADER: &str = r#"// Generated from crates/plan by `npm run generate`. Do not edit.
import type { Slot } from "./slot.js";

/** A plan. `frameId` names the DataFrame that it is the plan of, and tells it from an `Expr`. */
export type Relation = RelationKind & { frameId: number | null };
"#;

/// These types decode from a number, but JavaScript builds them as nested objects of the same names.
macro_rules! named {
    ($($name:ident),*) => {$(
        impl TS for $name {
            type WithoutGenerics = Self;
            type OptionInnerType = Self;

            fn name(_: &Config) -> String {
                stringify!($name).into()
            }

            fn inline(config: &Config) -> String {
                Self::name(config)
            }
        }
    )*};
}

named!(Expr, Relation, Slot);

struct Declarations {
    config: Config,
    by_name: BTreeMap<String, String>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if T::output_path().is_none() || self.by_name.contains_key(&T::ident(&self.config)) {
            return;
        }
        // Users choose the keys of maps, so as plain objects they could pass for nodes.
        let declaration = T::decl(&self.config)
            .replace("{ [key in string]: string }", "ReadonlyMap<string, string>")
            .replace("Array<", "ReadonlyArray<")
            .replace(" | { \"", "\n  | { \"")
            .replace(" \n", "\n");
        self.by_name
            .insert(T::ident(&self.config), format!("\n{}export {declaration}\n", T::docs().unwrap_or_default()));
        T::visit_dependencies(self);
    }
}

#[test]
fn generated_types_are_current() -> std::io::Result<()> {
    let mut declarations =
        Declarations { config: Config::new().with_large_int("number | bigint"), by_name: BTreeMap::new() };
    declarations.visit::<ExprKind>();
    declarations.visit::<RelationKind>();
    declarations.visit::<Command>();
    let expected = HEADER.to_owned() + &declarations.by_name.into_values().collect::<String>();

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../src/plan/generated.ts");
    if std::env::var_os("UPDATE").is_some() {
        return std::fs::write(path, expected);
    }
    assert!(
        std::fs::read_to_string(path)?.replace("\r\n", "\n") == expected,
        "src/plan/generated.ts is stale: run `npm run generate`"
    );
    Ok(())
}
