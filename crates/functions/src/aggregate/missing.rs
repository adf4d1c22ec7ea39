//! The functions of Spark that flintframe lacks, so that a call says so and is not taken for a misspelling.

use flintframe_expr::Expr;
use flintframe_plan::{Error, Result};

use crate::{Call, Definition, define};

const fn missing(names: &'static str) -> Definition {
    define(names, "expr*", refuse)
}

fn refuse(call: &mut Call<'_>) -> Result<Expr> {
    Err(Error::not_implemented(format!("The function `{}`", call.name)))
}

pub(super) static FUNCTIONS: &[Definition] = &[
    missing("approx_top_k approx_top_k_accumulate approx_top_k_combine approx_top_k_estimate count_min_sketch"),
    missing("hll_sketch_agg hll_sketch_estimate hll_union hll_union_agg"),
    missing("kll_merge_agg_bigint kll_merge_agg_double kll_merge_agg_float"),
    missing("kll_sketch_agg_bigint kll_sketch_agg_double kll_sketch_agg_float"),
    missing("kll_sketch_get_n_bigint kll_sketch_get_n_double kll_sketch_get_n_float"),
    missing("kll_sketch_get_quantile_bigint kll_sketch_get_quantile_double kll_sketch_get_quantile_float"),
    missing("kll_sketch_get_rank_bigint kll_sketch_get_rank_double kll_sketch_get_rank_float"),
    missing("kll_sketch_merge_bigint kll_sketch_merge_double kll_sketch_merge_float"),
    missing("kll_sketch_to_string_bigint kll_sketch_to_string_double kll_sketch_to_string_float"),
    missing("theta_difference theta_intersection theta_intersection_agg theta_sketch_agg theta_sketch_estimate"),
    missing("theta_union theta_union_agg"),
    missing("tuple_difference_double tuple_difference_integer"),
    missing("tuple_difference_theta_double tuple_difference_theta_integer"),
    missing("tuple_intersection_double tuple_intersection_integer"),
    missing("tuple_intersection_agg_double tuple_intersection_agg_integer"),
    missing("tuple_intersection_theta_double tuple_intersection_theta_integer"),
    missing("tuple_sketch_agg_double tuple_sketch_agg_integer"),
    missing("tuple_sketch_estimate_double tuple_sketch_estimate_integer"),
    missing("tuple_sketch_summary_double tuple_sketch_summary_integer"),
    missing("tuple_sketch_theta_double tuple_sketch_theta_integer"),
    missing("tuple_union_double tuple_union_integer"),
    missing("tuple_union_agg_double tuple_union_agg_integer"),
    missing("tuple_union_theta_double tuple_union_theta_integer"),
    missing("st_asbinary st_geogfromwkb st_geomfromwkb st_setsrid st_srid"),
    missing("collate collation"),
    missing("java_method reflect try_reflect"),
    missing("from_avro schema_of_avro to_avro from_protobuf to_protobuf"),
    missing("measure"),
];
