import { fails, testQueries } from "../support.js";

testQueries([
  ["select nmae from values (1, 2) t(id, name)", fails("UNRESOLVED_COLUMN", "nearest names are `t`.`name`, `t`.`id`")],
  [
    "select 1,\n  lenght('a')",
    fails("UNRESOLVED_ROUTINE", /`length`.*line 2, column 3:\n {4}lenght\('a'\)\n {4}\^{11}$/s),
  ],
  ["select id form range(1)", fails("PARSE_SYNTAX_ERROR", "`form` before it was read as an alias")],
  ["select id, count(*) from range(1)", fails("MISSING_GROUP_BY", "any_value(`id`)")],
  ["select cast('x1' as int)", fails("CAST_INVALID_INPUT", /'x1'.*try_cast/)],
  ["select transform(array(1), x -> sum(x))", fails("INVALID_LAMBDA_FUNCTION_CALL", "use `aggregate`")],
  ["select * from range(1), lateral (select sum(id))", fails("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY")],
  ["values (1), (1 / 0)", fails("INVALID_INLINE_TABLE", "try_divide")],
  ["update t set a = 1", fails("NOT_IMPLEMENTED", "UPDATE")],
]);
