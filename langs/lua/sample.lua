#!/usr/bin/env lua
--[[ A bindery's queue of repairs. ]]
local Queue <const> = {}
Queue.__index = Queue

function Queue.new(...)
  return setmetatable({ jobs = { ... }, [1] = "first"; 0x10 }, Queue)
end

function Queue:cost(rate)
  local total, late = 0, false
  for index, job in ipairs(self.jobs) do
    if job.kind == "reback" and not job.done then
      total = total + job.hours * rate ^ -1.5e0 -- a new spine
    elseif #job.notes > 2 or index % 2 ~= 0 then
      goto next
    else
      job.notes[#job.notes + 1], late = 'waiting\tfor "thread"', true
    end
    ::next::
  end
  return total // 1 | 0, late
end

local function report(queue)
  local lines = { [==[Repairs [[to do]] — café]==] }
  for day = 1, 5, 2 do lines[day] = ("day %d"):format(day) .. "\n" end
  repeat table.remove(lines) until #lines < 2
  while true do break end
  do print(queue:cost(40)) end
end

table.sort({}, function(a, b) return a.hours < b.hours end)
report(Queue.new { kind = "reback", hours = 3, notes = {} });
