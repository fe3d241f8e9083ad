"""The tools. Each is an RPC that only reads, with a choice of its fields, which the proto files describe."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from google.protobuf.descriptor import FieldDescriptor

from usefor import InvalidInputError
from usefor_proto.methods import methods
from usefor_server.doors.mcp import answers
from usefor_server.doors.mcp.answers import Json
from usefor_server.doors.proto_comments import comment_on
from usefor_server.json_mapping import from_dict, short_name

_JSON_TYPES = {
    FieldDescriptor.CPPTYPE_STRING: "string",
    FieldDescriptor.CPPTYPE_BOOL: "boolean",
    FieldDescriptor.CPPTYPE_DOUBLE: "number",
}
# Where the proto files say nothing, or state a default that is not the tool's.
_WORDINGS = {
    "thesaurus": "A name from list_thesauri.",
    "language": "A language code, such as es. Optional.",
    "limit": "How many at most.",
    "uri": "A concept's URI, from another tool.",
}


@dataclass(frozen=True)
class Tool:
    rpc: str
    description: str
    compact: Callable[[Any], Json]
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    defaults: Mapping[str, float] = field(default_factory=dict)

    @property
    def input_schema(self) -> Json:
        fields = methods()[self.rpc].request_type.DESCRIPTOR.fields_by_name
        properties = {name: _schema(fields[name]) for name in (*self.required, *self.optional)}
        for name, default in self.defaults.items():
            properties[name]["default"] = default
        return {"type": "object", "properties": properties, "required": [*self.required], "additionalProperties": False}

    def request(self, arguments: Mapping[str, Any]) -> Any:
        given, known = {name: x for name, x in arguments.items() if x is not None}, (*self.required, *self.optional)
        if unknown := given.keys() - known:
            raise InvalidInputError(
                f"There is no argument {min(unknown)[:80]!r}. It takes: {', '.join(known) or 'none'}."
            )
        # Without a thesaurus, the service's own error lists those that there are.
        if missing := [name for name in self.required if name not in given and name != "thesaurus"]:
            raise InvalidInputError(f"The argument `{missing[0]}` is missing.")
        return from_dict({**self.defaults, **given}, methods()[self.rpc].request_type())


def _schema(field: Any) -> Json:
    schema: Json = {"type": _JSON_TYPES.get(field.cpp_type, "integer")}
    if enum := field.enum_type:
        schema = {"type": "string", "enum": [short_name(enum, value.number) for value in enum.values if value.number]}
    if field.is_repeated:
        schema = {"type": "array", "items": schema}
    description = _WORDINGS.get(field.name) or comment_on(field.full_name) or (enum and comment_on(enum.full_name))
    return schema | ({"description": description} if description else {})


_TEXT = ("thesaurus", "text")
_LANGUAGES = ("language", "descriptor_language")

TOOLS = {
    "list_thesauri": Tool(
        "ListThesauri",
        "List the thesauri, with their languages. The other tools need a name from here.",
        answers.thesauri,
    ),
    "lookup": Tool(
        "Lookup",
        "Ground one term: rank the concepts that it may mean, even if it is misspelt or worded otherwise. A score is "
        "the chance that the concept is the one meant. No candidates means that the thesaurus has nothing like it.",
        answers.candidates,
        _TEXT,
        (*_LANGUAGES, "context", "limit", "min_score"),
        {"limit": 5, "min_score": 0.01},
    ),
    "normalize": Tool(
        "Normalize",
        "Find every concept that a text mentions, and rewrite a short text in the preferred terms. Words that have "
        "several meanings are listed under `ambiguous`.",
        answers.normalization,
        _TEXT,
        (*_LANGUAGES, "typos"),
    ),
    "suggest_subjects": Tool(
        "SuggestSubjects",
        "Rank the concepts that a document is about, to index or tag it.",
        answers.subjects,
        _TEXT,
        (*_LANGUAGES, "limit"),
    ),
    "expand": Tool(
        "Expand",
        "Widen a search query with synonyms and narrower or related terms. Gives the terms, and a query for a search "
        "engine.",
        answers.expansion,
        _TEXT,
        ("language", "scope", "syntax", "translations", "limit"),
        {"limit": 30},
    ),
    "describe": Tool(
        "GetConcept",
        "Show a concept: its labels, notes, broader, narrower and related concepts, and mappings.",
        answers.description,
        ("thesaurus", "uri"),
        ("language",),
    ),
}
