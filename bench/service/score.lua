-- For wrk: posts each person of a plain responses.csv in turn. Usage: wrk -s score.lua URL -- responses.csv
local requests, position = {}, 0

local function cells(line)
    local found = {}
    for cell in (line .. ","):gmatch("([^,\r]*)\r?,") do
        found[#found + 1] = cell
    end
    return found
end

function init(args)
    local lines = io.lines(args[1])
    local names = cells(lines())
    for line in lines do
        local row, answers = cells(line), {}
        for column = 2, #row do
            if row[column] ~= "" then
                answers[#answers + 1] = string.format('"%s":%s', names[column], row[column])
            end
        end
        local body = string.format('{"id":"%s","responses":{%s}}', row[1], table.concat(answers, ","))
        requests[#requests + 1] = wrk.format("POST", nil, { ["Content-Type"] = "application/json" }, body)
    end
end

function request()
    position = position % #requests + 1
    return requests[position]
end
