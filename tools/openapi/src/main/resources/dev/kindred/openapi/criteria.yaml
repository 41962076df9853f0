# What the document says of search parameters, beyond their definitions.

# How a value of each type is written.
forms:
  string: The start of a text, in any case.
  token: '`code` or `system|code`.'
  reference: An id, `Type/id` or a URL.
  date: A date or time, after a prefix such as `ge` or `lt`.
  number: A number, after a prefix such as `ge` or `lt`.
  quantity: '`number|system|unit`, after a prefix such as `ge` or `lt`.'
  uri: A whole URI.
  composite: Its parts, joined by `$`.

# OpenAPI cannot describe modifiers and chains, so the common ones are named one by one.
modifiers:
  patient:
    identifier: The identifier in the reference itself, as `system|value`.
  relationship:
    below: A RoleCode and all that it subsumes, as `SIB` does `SIS`.
  name:
    contains: Any part of a name.
    exact: A whole name, in its own case.

# The audit trail has no SearchParameter resources.
audit:
  _id: {type: token, text: The entry's id.}
  patient: {type: reference, text: Whose records were concerned.}
  patient:identifier: {text: 'The same, as `system|value`.'}
  agent: {text: "Who acted: a token's subject or client."}
  agent:identifier: {text: 'The same, as `system|value`.'}
  date: {type: date, text: When it was recorded.}
  action: {text: 'C, R, U, D or E.'}
  outcome: {text: 0 for a success; another code for a refusal.}
