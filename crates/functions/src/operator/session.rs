//! Constants that describe the session.

use flintframe_expr::Expr;
use flintframe_plan::quote_if_needed;

use crate::{Definition, define};

const CATALOG: &str = "spark_catalog";

pub(super) const FUNCTIONS: &[Definition] = &[
    define("current_catalog", "", |_| Ok(Expr::string(CATALOG))),
    define("current_database current_schema", "", |call| {
        call.label = Some("current_schema()".into());
        Ok(Expr::string(call.environment.database))
    }),
    define("current_path", "", |call| {
        Ok(Expr::string(format!(
            "system.builtin,system.session,{CATALOG}.{}",
            quote_if_needed(call.environment.database)
        )))
    }),
    define("current_user session_user user", "", |_| Ok(Expr::string(user_name()))),
    // Spark gives its version and then its build.
    define("version", "", |_| Ok(Expr::string(concat!("4.3.0 flintframe-", env!("CARGO_PKG_VERSION"))))),
];

fn user_name() -> String {
    let named =
        ["SPARK_USER", "USER", "LOGNAME", "USERNAME"].into_iter().find_map(|variable| std::env::var(variable).ok());
    let home = || Some(std::env::home_dir()?.file_name()?.to_string_lossy().into_owned());
    named.or_else(home).unwrap_or_else(|| "unknown".into())
}
