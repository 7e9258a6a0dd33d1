<#--
  The template of each THIRD-PARTY.txt. The build copies this folder to target/notices, and unpacks the notices of each library beside it.
  A library under another licence than Apache's needs an entry here, unless its jar holds its licence. Without one, the build fails.
-->
<#assign copyrights = {
  "argparse4j": "Copyright (C) 2011, 2015 Tatsuhiro Tsujikawa",
  "blas": "Copyright 2020, 2021, Ludovic Henry",
  "icu4j": "Only the classes and data for international host names and for the properties of characters are included.",
  "jopt-simple": "Copyright (c) 2004-2015 Paul R. Holser, Jr.",
  "jts-core": "Copyright (c) 2016 Vivid Solutions, and other contributors. It is used under the Eclipse Distribution License 1.0, which is BSD-3-Clause.",
  "kryo": "Copyright (c) 2008-2023, Nathan Sweet",
  "minlog": "Copyright (c) 2008, Nathan Sweet",
  "pcollections": "Copyright (c) 2008 Harold Cooper, and other contributors",
  "re2j": "Copyright (c) 2020 The Go Authors",
  "reflectasm": "Copyright (c) 2008, Nathan Sweet",
  "slf4j-api": "Copyright (c) 2004-2011 QOS.ch. The scoring jar also holds its binding slf4j-jdk14.",
  "slf4j-reload4j": "Copyright (c) 2004-2011 QOS.ch",
  "zstd-jni": "Copyright (c) 2015-present, Luben Karavelov. It holds Zstandard, Copyright (c) Meta Platforms, Inc. and affiliates, under BSD-3-Clause."
}>
<#-- What a library has copied in from others, which Maven does not know of. -->
<#assign remarks = {
  "flink-ml-lib": "It holds lists of stop words from the Snowball project, by way of PostgreSQL. Copyright (c) 2001, Dr Martin Porter, and (c) 2002, Richard Boulton, under BSD-3-Clause.",
  "kafka-clients": "It holds opentelemetry-proto (Apache-2.0), and protobuf-java, Copyright 2008 Google Inc., under BSD-3-Clause.",
  "parquet-column": "It holds parts of fastutil and of zero-allocation-hashing (both Apache-2.0).",
  "parquet-format-structures": "It holds Apache Thrift (Apache-2.0).",
  "guava": "It holds the Public Suffix List, which is under the Mozilla Public License 2.0 (https://mozilla.org/MPL/2.0/). Its source is https://publicsuffix.org/list/."
}>
<#assign texts = ["MIT", "BSD-2-Clause", "BSD-3-Clause", "Unicode-3.0"]>
<#assign notices = ["NOTICE", "META-INF/NOTICE", "META-INF/NOTICE.txt", "META-INF/FastDoubleParser-LICENSE", "META-INF/FastDoubleParser-ThirdParty-LICENSE", "META-INF/Schubfach-LICENSE"]>
<#-- Their own licence files say more than the name of the licence does. -->
<#assign ownLicence = {"avro": "LICENSE", "commons-math3": "LICENSE.txt", "fastcsv": "LICENSE", "HdrHistogram": "LICENSE.txt"}>
Millrace is under the Apache License 2.0, whose text is in LICENSE. It includes all or part of these libraries.

<#list dependencyMap as entry>
${entry.key.groupId}:${entry.key.artifactId}:${entry.key.version} (${entry.value?join(" or ")})
</#list>
<#assign used = []>
<#list dependencyMap as entry>
<#assign library = entry.key, name = entry.key.artifactId, folder = entry.key.artifactId + "-" + entry.key.version + "-jar/">

================================================================================
${library.groupId}:${name}:${library.version}
<#if library.url??>
${library.url}
</#if>
<#if ownLicence[name]??>
<#include folder + "META-INF/" + ownLicence[name] parse=false encoding="UTF-8">
<#elseif !entry.value?seq_contains("Apache-2.0")>
<#assign used = used + entry.value>
<#if !copyrights[name]??><#stop name + " needs its copyright in config/licenses/third-party.ftl"></#if>
${copyrights[name]}
</#if>
<#if remarks[name]??>
${remarks[name]}
<#if remarks[name]?contains("BSD-3-Clause")><#assign used = used + ["BSD-3-Clause"]></#if>
</#if>
<#list notices as file>
<#include folder + file parse=false encoding="UTF-8" ignore_missing=true>
</#list>
</#list>
<#list texts as text>
<#if used?seq_contains(text)>

================================================================================
The text of ${text}

<#include text + ".txt" parse=false encoding="UTF-8">
</#if>
</#list>
