//! Errors under the names of Polars' exceptions.

use flintframe_plan::{Error, ErrorKind};

macro_rules! exceptions {
    ($($name:ident => $kind:ident $class:literal),* $(,)?) => {$(
        #[cold]
        pub fn $name(message: impl Into<String>) -> Error {
            Error::new(ErrorKind::$kind, $class, message)
        }
    )*};
}

exceptions! {
    column_not_found => Analysis "ColumnNotFoundError",
    compute => Runtime "ComputeError",
    duplicate => Analysis "DuplicateError",
    field_not_found => Analysis "StructFieldNotFoundError",
    invalid_operation => Analysis "InvalidOperationError",
    no_data => Runtime "NoDataError",
    out_of_bounds => ArrayIndexOutOfBounds "OutOfBoundsError",
    schema => Analysis "SchemaError",
    shape => Runtime "ShapeError",
    value => IllegalArgument "ValueError",
    wrong_type => IllegalArgument "TypeError",
}
