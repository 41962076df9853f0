-- Sends the requests of a file in a circle, and checks every reply as Row.exchange does.
-- wrk does not say which request a reply answers, so the reply's key must be one that is awaited.
local ffi = require("ffi")
ffi.cdef [[
  typedef struct { long seconds; long nanos; } moment;
  int clock_gettime(int clock, moment *now);
]]
local MONOTONIC, SERIAL = 1, "##########"
local moment = ffi.new("moment")
local find, sub = string.find, string.sub

local function now()
  ffi.C.clock_gettime(MONOTONIC, moment)
  return tonumber(moment.seconds) + tonumber(moment.nanos) / 1e9
end

local heads, tails, keys, marks, awaited = {}, {}, {}, {}, {}
local at, serial, from, to, right_status, key_prefix, mark

-- done() runs in a Lua state of its own, and can fetch only globals.
timed, wrong, first_wrong, seconds = 0, 0, "", 0

function init(args)
  for line in io.lines(args[1]) do
    local method, path, key, count, body = line:match("^(.-)\t(.-)\t(.-)\t(.-)\t(.*)$")
    if body == "" then
      body = nil
    else
      wrk.headers["Content-Type"] = "application/fhir+json"
    end
    local text, n = wrk.format(method, path, nil, body), #heads + 1
    local gap = find(text, SERIAL, 1, true)
    heads[n] = gap and sub(text, 1, gap - 1) or text
    tails[n] = gap and sub(text, gap + #SERIAL) or false
    keys[n], marks[key], awaited[key] = key, tonumber(count), 0
  end
  local turn = tonumber(args[2])
  at, serial = turn * 7919, turn * 1e6
  seconds, right_status, key_prefix, mark = tonumber(args[4]), tonumber(args[5]), args[6], args[7]
  from = now() + tonumber(args[3])
  to = from + seconds
end

function request()
  at = at % #heads + 1
  awaited[keys[at]] = awaited[keys[at]] + 1
  if not tails[at] then
    return heads[at]
  end
  serial = serial + 1
  return heads[at] .. string.format("%010.0f", serial % 1e10) .. tails[at]
end

local function key_of(body)
  if key_prefix == "" then
    return ""
  end
  local _, last = find(body, key_prefix, 1, true)
  local quote = last and find(body, '"', last + 1, true)
  return quote and sub(body, last + 1, quote - 1)
end

local function marks_in(body)
  local count, found = 0, find(body, mark, 1, true)
  while found do
    count, found = count + 1, find(body, mark, found + 1, true)
  end
  return count
end

function response(status, _, body)
  local key = status == right_status and key_of(body)
  if key and (awaited[key] or 0) > 0 and marks_in(body) == marks[key] then
    awaited[key] = awaited[key] - 1
    local time = now()
    if time >= from and time < to then
      timed = timed + 1
    end
  else
    wrong = wrong + 1
    if wrong == 1 then
      first_wrong = status .. " " .. sub(body, 1, 2000)
    end
  end
end

local only_thread

function setup(thread)
  only_thread = thread
end

function done(summary, latency)
  local errors = summary.errors
  local broken = errors.connect + errors.read + errors.write + errors.timeout
  if only_thread:get("wrong") + broken > 0 then
    print(("wrong: %d replies and %d connections; the first reply: %s"):format(
      only_thread:get("wrong"), broken, only_thread:get("first_wrong")))
  else
    print(("right: %f %f"):format(
      only_thread:get("timed") / only_thread:get("seconds"), latency:percentile(50) / 1000))
  end
end
