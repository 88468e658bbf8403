\ What to pack for a picnic. Some things are worth more together, and the basket limits
\ both weight and volume.
Maximize
 joy: 6 bread + 7 cheese + 9 wine + 2 glasses + 5 apples + 8 cake + 4 coffee + 2 cups
      + 7 blanket + 3 book + 5 water + 6 melon + 1 knife + 4 olives
      + [ 12 bread * cheese + 16 wine * glasses + 8 wine * cheese + 14 coffee * cups
          + 10 coffee * cake + 12 melon * knife + 4 cheese * knife + 6 blanket * book
          + 6 olives * wine - 6 apples * melon ] / 2
Subject To
 weight: 4 bread + 3 cheese + 12 wine + 3 glasses + 7 apples + 6 cake + 8 coffee + 2 cups
         + 9 blanket + 4 book + 10 water + 15 melon + 1 knife + 2 olives <= 42
 volume: 7 bread + 2 cheese + 5 wine + 4 glasses + 5 apples + 8 cake + 5 coffee + 3 cups
         + 14 blanket + 2 book + 5 water + 11 melon + 1 knife + 1 olives <= 33
Binary
 bread cheese wine glasses apples cake coffee cups blanket book water melon knife olives
End
