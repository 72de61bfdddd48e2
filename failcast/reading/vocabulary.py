"""Values that say whether a row is a failure, as patterns for lower-case text without accents."""

ERROR_LEVELS = "error|err|fatal|critical|crit|severe|alert|emerg|emergency|panic|ftl|fehler|错误"
OTHER_LEVELS = (
    "info|information|informational|inf|warn|warning|wrn|debug|dbg|trace|notice|verbose|fine|finer"
    "|finest|informationen|warnung|信息|警告"
)

# Issue types, in the languages that Jira, Redmine, Azure DevOps and ZenTao ship in.
BUGS = (
    r"((type|kind)[:/ ]+)?(bugs?|defect[oe]?|incident[e]?|fehler|bogue|anomalie|anomalia|erro(re?)?"
    r"|defeito|fout|bład|chyba|hiba|hata|virhe|bugi?|bugg|fe[ij]?l|eroare|ошибка|дефект|\u0431\u0430\u0433|помилка"
    r"|缺陷|故障|错误|錯誤|漏洞|バグ|不具合|障害|버그|결함)"
)
OTHER_TICKETS = (
    r"((type|kind)[:/ ]+)?((user )?story|(sub-?)?task|epic|(new )?feature( request)?|improvement"
    r"|enhancement|question|documentation|chore"
    r"|(unter)?aufgabe|verbesserung|tache|recit|evolution|tarea|historia|mejora"
    r"|tarefa|melhoria|attivita|compito|storia|taak|zadanie|ukol|uloha|feladat|gorev|tehtava|uppgift"
    r"|op(p)?gave|задача|история|улучшение|завдання|任务|任務|故事|需求|功能|タスク|ストーリー|機能|작업"
    r"|스토리|새기능)"
)
TYPE_NAMES = (
    r"(fields )?(system )?(issue ?type|work item type|tracker|type|typ|tipo|тип|tur|tipus)( name)?"
    r"|(typ[e]?|tipo|тип) (d[eio] )?(ticket|demande|incidencia|item|problema|pendencia|zgłoszenia"
    r"|pozadavku|задачи|запроса)|vorgangstyp|трекер"
    r"|(问题|事务|议题)类型|跟踪|課題タイプ|トラッカー|이슈 유형"
)
MAINTENANCE = (
    r"((scheduled|planned|under|routine)[ _-])?(maintenance|wartung|mantenimiento|manutencao|维护"
    r"|メンテナンス)( window)?|(scheduled|planned) (outage|downtime|work)"
)

# Marks of whether a row ends in a failure. Reliability tools use F, S (suspension) and E (end).
YES = "true|t|yes|y|wahr|vrai|verdadero|ja|oui|si|sim|да|истина|是"
NO = "false|f|no|n|falsch|faux|falso|nein|non|nao|нет|ложь|否"
FAILURE = "f|failure|failed"
NO_FAILURE = "s|e|suspension|suspended|end|start|censored"
