// Package jsonout holds what the JSON reports need beyond encoding/json. That package sorts the keys of a map, refuses
// NaN and infinities, and escapes < and >. A report keeps compartments in the model's order ([Object]), has null for
// what is unknown ([Number], [NonZero]), and shows a condition as it is written ([Write]).
package jsonout
