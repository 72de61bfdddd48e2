"""Values that say whether a row is a failure, as patterns for lower-case text without accents."""

# Log levels, with those of Windows' event log in its main languages.
ERROR_LEVELS = (
    "error|err|fatal|critical|crit|severe|alert|emerg|emergency|panic|ftl|fehler|erreur|erro|errore"
    "|ошибка|错误|エラー|오류"
)
OTHER_LEVELS = (
    "info|information|informational|inf|warn|warning|wrn|debug|dbg|trace|notice|verbose|fine|finer"
    "|finest|config|informationen|warnung|avertissement|informacion|advertencia|informacoes|aviso"
    "|informazioni|avviso|сведения|предупреждение|信息|警告|情報|정보|경고"
)

# Issue types, in the languages that Jira, Redmine, Azure DevOps and ZenTao ship in.
_SCOPE = r"((\w+ ?(::?|/)|type|kind|[ct](?=-))[ -]?)?"  # of a label such as kind/bug or C-bug
BUGS = (
    rf"{_SCOPE}(bugs?|defect[oe]?|incident[e]?|fehler|bogue|anomalie|anomalia|erro(re?s?)?|loi"
    r"|defeito|fout|bład|chyba|hiba|hata|virhe|bugi?|bugg|fe[ij]?l|eroare|ошибка|дефект|\u0431\u0430\u0433|помилка"
    r"|缺陷|故障|错误|錯誤|漏洞|バグ|不具合|障害|버그|결함)"
)
OTHER_TICKETS = (
    rf"{_SCOPE}((user )?story|(sub-?)?task|epic|(new )?feature( request)?|improvement"
    r"|enhancement|question|documentation|docs|chore|feature-request|nhiem vu"
    r"|(unter)?aufgabe|verbesserung|tache|recit|evolution|tareas?|historia|mejora"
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
KIND_NAMES = "typ|tip[ou]|тип|kind|categor|class|impact|cause|^art$|类型|類型|種別|区分|유형"
MAINTENANCE = (
    r"((scheduled|planned|under|routine|preventive|geplante)[ _-])?(maintenance|wartung"
    r"|mantenimiento|manutencao|维护|メンテナンス)( window| planifiee| programad.)?"
    r"|(scheduled|planned) (outage|downtime|work)"
)

# Marks of whether a row ends in a failure. Reliability tools use F, S (suspension) and E (end).
YES = "true|t|yes|y|wahr|vrai|verdadero|ja|oui|si|sim|да|истина|是|x|✓|✔"
NO = "false|f|no|n|falsch|faux|falso|nein|non|nao|нет|ложь|否"
FAILURE = "f|failure|failed"
NO_FAILURE = "s|e|suspension|suspended|survived|end|start|c|rc|(right )?censored"
